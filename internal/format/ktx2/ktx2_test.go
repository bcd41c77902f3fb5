package ktx2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

var fixtures = []string{
	"etc1s-mipmaps", "etc1s-alpha", "etc1s-grey", "etc1s-runs", "etc1s-1x1",
	"uastc-mipmaps", "uastc-alpha", "uastc-modes",
}

func read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// transcoded returns the Basis Universal transcoder's texels for a fixture.
func transcoded(t testing.TB, name string) (texels []uint32) {
	for texel := range slices.Chunk(read(t, name+".rgba"), 4) {
		texels = append(texels, binary.LittleEndian.Uint32(texel))
	}
	return texels
}

func decode(data []byte) ([]uint32, error) {
	texture, err := Parse(data)
	if err != nil {
		return nil, err
	}
	return texture.Decode()
}

func expect(t *testing.T, data []byte, want []uint32) {
	t.Helper()
	got, err := decode(data)
	if err != nil || len(got) != len(want) {
		t.Fatalf("got %d texels, %v; want %d", len(got), err, len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("texel %d is %08x, want %08x", i, got[i], want[i])
		}
	}
}

// file is a fixture that a test alters.
type file struct {
	header
	data []byte
}

func open(t testing.TB, name string) *file {
	f := &file{data: read(t, name+".ktx2")}
	if _, err := binary.Decode(f.data, binary.LittleEndian, &f.header); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f *file) bytes() []byte {
	start, _ := binary.Append(nil, binary.LittleEndian, f.header)
	return append(start, f.data[len(start):]...)
}

func (f *file) level() []byte { return f.data[f.LevelOffset:][:f.LevelLength] }

func (f *file) setLevel(s scheme, level []byte) {
	f.Scheme, f.InflatedLength = s, uint64(len(level))
	switch s {
	case zstandard:
		w, _ := zstd.NewWriter(nil)
		level = w.EncodeAll(level, nil)
	case deflate:
		var stream bytes.Buffer
		w := zlib.NewWriter(&stream)
		_, _ = w.Write(level)
		_ = w.Close()
		level = stream.Bytes()
	}
	f.LevelOffset, f.LevelLength = uint64(len(f.data)), uint64(len(level))
	f.data = append(f.data, level...)
}

func (f *file) setKey(key, value string) {
	entry := key + "\x00" + value + "\x00"
	f.MetadataOffset, f.MetadataLength = uint32(len(f.data)), uint32(4+len(entry))
	f.data = append(binary.LittleEndian.AppendUint32(f.data, uint32(len(entry))), entry...)
}

func (f *file) setChannels(channels ...byte) {
	for i, channel := range channels {
		f.data[int(f.DescriptorOffset)+31+16*i] = channel
	}
}

func plainFile(t testing.TB, vkFormat uint32, s scheme, level []byte) *file {
	f := open(t, "uastc-alpha")
	f.VkFormat, f.Width, f.Height = vkFormat, 1, 2
	f.setLevel(s, level)
	return f
}

func TestTexelsEqualTheReferenceTranscoders(t *testing.T) {
	for _, name := range fixtures {
		t.Run(name, func(t *testing.T) { expect(t, read(t, name+".ktx2"), transcoded(t, name)) })
	}
}

func TestTheModesFixtureHasEveryMode(t *testing.T) {
	seen := map[*uastcMode]bool{}
	for b := range slices.Chunk(open(t, "uastc-modes").level(), uastcBlockSize) {
		seen[modeOf[b[0]&127]] = true
	}
	if len(seen) != 19 || seen[nil] {
		t.Errorf("it has %d modes", len(seen))
	}
}

func TestBlendEqualsTheSpecificationsFormula(t *testing.T) {
	for i := range uint64(256 * 256 * 65) {
		low, high, w := i&255, i>>8&255, i>>16
		want := (low*257*(64-w) + high*257*w + 32) >> 6 >> 8
		const lanes = 0x0001_0001_0001_0001
		if got := blend(&endpointPair{low * lanes, high * lanes}, uint8(w)); got != want*lanes {
			t.Fatalf("%d to %d by %d: got %x, want %x in each lane", low, high, w, got, want)
		}
	}
}

func TestSupercompressionLosesNothing(t *testing.T) {
	for _, s := range []scheme{zstandard, deflate} {
		f := open(t, "uastc-alpha")
		f.setLevel(s, f.level())
		expect(t, f.bytes(), transcoded(t, "uastc-alpha"))
	}
}

func TestPlainTexelsGainTheirMissingChannels(t *testing.T) {
	level := []byte{1, 2, 3, 4, 5, 6, 7, 8}
	for _, s := range []scheme{uncompressed, zstandard, deflate} {
		expect(t, plainFile(t, 9, s, level[:2]).bytes(), []uint32{0xff000001, 0xff000002})
		expect(t, plainFile(t, 16, s, level[:4]).bytes(), []uint32{0xff000201, 0xff000403})
		expect(t, plainFile(t, 29, s, level[:6]).bytes(), []uint32{0xff030201, 0xff060504})
		expect(t, plainFile(t, 43, s, level).bytes(), []uint32{0x04030201, 0x08070605})
	}
}

func TestChannelsGoWhereTheFileSays(t *testing.T) {
	const opaque = 0xff000000
	alphaToGreen := func(v uint32) uint32 { return v&255 | v>>24<<8 | opaque }
	grey := func(v uint32) uint32 { return v&255*0x010101 | opaque }
	greyAlpha := func(v uint32) uint32 { return v&255*0x010101 | v&opaque }
	for name, test := range map[string]struct {
		fixture string
		alter   func(*file)
		want    func(stored uint32) uint32
	}{
		"ETC1S RRR":     {"etc1s-mipmaps", func(f *file) { f.setChannels(etc1sRRR) }, grey},
		"ETC1S RRR+GGG": {"etc1s-alpha", func(f *file) { f.setChannels(etc1sRRR, etc1sGGG) }, alphaToGreen},
		"ETC1S RRR+AAA": {"etc1s-alpha", func(f *file) { f.setChannels(etc1sRRR, etc1sAAA) }, greyAlpha},
		"UASTC RGB":     {"uastc-alpha", func(f *file) { f.setChannels(uastcRGB) }, func(v uint32) uint32 { return v | opaque }},
		"UASTC RRR":     {"uastc-alpha", func(f *file) { f.setChannels(uastcRRR) }, grey},
		"UASTC RRRG":    {"uastc-alpha", func(f *file) { f.setChannels(uastcRRRG) }, alphaToGreen},
		"UASTC RG":      {"uastc-alpha", func(f *file) { f.setChannels(uastcRG) }, func(v uint32) uint32 { return v&0xffff | opaque }},
		"a swizzle after the layout": {"uastc-alpha", func(f *file) {
			f.setChannels(uastcRRRG)
			f.setKey("KTXswizzle", "rrrg")
		}, greyAlpha},
	} {
		t.Run(name, func(t *testing.T) {
			f, want := open(t, test.fixture), transcoded(t, test.fixture)
			test.alter(f)
			for i := range want {
				want[i] = test.want(want[i])
			}
			expect(t, f.bytes(), want)
		})
	}
}

func TestRefusalsNameTheCauseAndAllocateLittle(t *testing.T) {
	huge := func(f *file) { f.Width, f.Height, f.InflatedLength = 16384, 16384, 1<<28 }
	overlong := func(s scheme) func(*file) {
		return func(f *file) {
			size := f.LevelLength
			f.setLevel(s, make([]byte, 32<<20))
			f.InflatedLength = size
		}
	}
	for _, test := range []struct {
		fixture string
		alter   func(*file)
		kind    error
		cause   string
	}{
		{"uastc-alpha", func(f *file) { f.Faces = 6 }, ErrUnsupported, "cube map"},
		{"uastc-alpha", func(f *file) { f.Depth = 2 }, ErrUnsupported, "3D"},
		{"uastc-alpha", func(f *file) { f.Layers = 2 }, ErrUnsupported, "2 layers"},
		{"uastc-alpha", func(f *file) { f.Width = 1 << 31 }, ErrUnsupported, "past the limit"},
		{"uastc-alpha", func(f *file) { f.VkFormat = 145 }, ErrUnsupported, "VkFormat 145"},
		{"uastc-alpha", func(f *file) { f.Scheme = 4 }, ErrUnsupported, "scheme 4"},
		{"uastc-alpha", func(f *file) { f.data[f.DescriptorOffset+12] = 167 }, ErrUnsupported, "colour model 167"},
		{"uastc-alpha", func(f *file) { f.data[f.DescriptorOffset+15] = 1 }, ErrUnsupported, "premultiplied"},
		{"uastc-alpha", func(f *file) { f.setChannels(9) }, ErrUnsupported, "channels [9]"},
		{"uastc-alpha", func(f *file) { f.setKey("KTXorientation", "ru") }, ErrUnsupported, `"ru"`},
		{"uastc-alpha", func(f *file) { f.setKey("KTXswizzle", "rxba") }, ErrMalformed, `"rxba"`},
		{"uastc-alpha", func(f *file) { f.Width = 0 }, ErrMalformed, "width of 0"},
		{"uastc-alpha", func(f *file) { f.Scheme = basisLZ }, ErrMalformed, "only together"},
		{"uastc-alpha", func(f *file) { f.LevelOffset = 1<<64 - 1 }, ErrMalformed, "past the end"},
		{"uastc-alpha", func(f *file) { f.level()[16] = 0x45 }, ErrMalformed, "block 1, 0: a reserved mode"},
		{"uastc-alpha", func(f *file) { copy(f.level(), "\x1d\xff\xff\xff") }, ErrMalformed, "partition 31"},
		{"uastc-alpha", overlong(zstandard), ErrMalformed, "inflating"},
		{"uastc-alpha", overlong(deflate), ErrMalformed, "more data"},
		{"uastc-alpha", huge, ErrMalformed, "cannot hold"},
		{"uastc-mipmaps", huge, ErrMalformed, "cannot hold"},
		{"etc1s-runs", huge, ErrMalformed, "colour slice"},
		{"etc1s-runs", func(f *file) { f.Levels = 1 << 31 }, ErrMalformed, "endpoint codebook"},
	} {
		f := open(t, test.fixture)
		test.alter(f)
		data := f.bytes()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decode(data)
		runtime.ReadMemStats(&after)
		if !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("got %v, want %v: %s", err, test.kind, test.cause)
		}
		if spent := after.TotalAlloc - before.TotalAlloc; spent > 4<<20 {
			t.Errorf("%s: allocated %d bytes", test.cause, spent)
		}
	}
}

func TestEveryTruncationIsMalformed(t *testing.T) {
	for _, name := range fixtures {
		data := read(t, name+".ktx2")
		for size := range data {
			if _, err := decode(data[:size]); !errors.Is(err, ErrMalformed) {
				t.Fatalf("%s cut to %d bytes: %v", name, size, err)
			}
		}
	}
}

// checkAnyInput holds for all data: a whole image or an error of a known kind.
func checkAnyInput(t *testing.T, data []byte) {
	texture, err := Parse(data)
	if err == nil && texture.Width*texture.Height <= 1<<16 {
		var texels []uint32
		if texels, err = texture.Decode(); err == nil && len(texels) != texture.Width*texture.Height {
			t.Fatalf("%d texels for %dx%d", len(texels), texture.Width, texture.Height)
		}
	}
	if err != nil && errors.Is(err, ErrMalformed) == errors.Is(err, ErrUnsupported) {
		t.Fatalf("an error of no one kind: %v", err)
	}
}

func TestFlippedBitsGiveAnImageOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range fixtures {
		original := read(t, name+".ktx2")
		for range 500 {
			data := slices.Clone(original)
			data[random.IntN(len(data))] ^= 1 << random.IntN(8)
			checkAnyInput(t, data)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range fixtures {
		f.Add(read(f, name+".ktx2"))
	}
	for _, s := range []scheme{uncompressed, zstandard, deflate} {
		file := plainFile(f, 16, s, []byte{1, 2, 3, 4})
		file.setKey("KTXswizzle", "rrrg")
		f.Add(file.bytes())
	}
	f.Fuzz(checkAnyInput)
}

// FuzzBasisLZ lets the streams change length, which in a whole file only breaks its offsets.
func FuzzBasisLZ(f *testing.F) {
	for _, name := range fixtures {
		if file := open(f, name); file.Scheme == basisLZ && file.Levels == 1 {
			f.Add(uint8(file.Width-1), uint8(file.Height-1), file.data[file.GlobalOffset:][:file.GlobalLength], file.level())
		}
	}
	base := open(f, "etc1s-runs")
	f.Fuzz(func(t *testing.T, width, height uint8, global, level []byte) {
		file := file{base.header, slices.Concat(base.data, global)}
		file.Width, file.Height = uint32(width)+1, uint32(height)+1
		file.GlobalOffset, file.GlobalLength = uint64(len(base.data)), uint64(len(global))
		if len(global) >= 32 { // the colour slice is the whole level
			binary.LittleEndian.PutUint64(file.data[len(base.data)+24:], uint64(len(level))<<32)
		}
		file.setLevel(basisLZ, level)
		checkAnyInput(t, file.bytes())
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, name := range []string{"etc1s-runs", "uastc-modes"} {
		data := read(b, name+".ktx2")
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(read(b, name+".rgba"))))
			for b.Loop() {
				if _, err := decode(data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
