package checkpoint

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

func FuzzDecode(f *testing.F) {
	const pixels = 2
	seed := func(header string, parts ...[]byte) {
		f.Add(slices.Concat(binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(header))), []byte(header), slices.Concat(parts...)))
	}
	seed(`{"version":2,"settings":{"metatron/spp":"4"}}`, res.Bytes(make([]film.Pixel, pixels)), res.Bytes(make([]film.Guide, pixels)))
	seed(`{"version":1,"settings":{"metatron/noise":"0.1"}}`, res.Bytes([]pixel1{{Samples: 32}, {Samples: 48}}), res.Bytes(make([]guide1, pixels)))
	seed(`{"version":99}`)
	f.Fuzz(func(t *testing.T, body []byte) {
		restore := func(file []byte) (film.Film, error) {
			pool := res.NewPool()
			into := film.Film{Pixels: res.NewBuf(pool, make([]film.Pixel, pixels)), Guides: res.NewBuf(pool, make([]film.Guide, pixels))}
			return into, decode(file, func(map[string]string) error { return nil }, into)
		}
		// The fuzzer would never find the checksum, so it is given.
		file := binary.LittleEndian.AppendUint32(bytes.Clone(body), crc32.ChecksumIEEE(body))
		restored, err := restore(file)
		if err != nil && slices.ContainsFunc(res.Bytes(restored.Pixels.Slice()), func(b byte) bool { return b != 0 }) {
			t.Errorf("the film was changed before the error: %v", err)
		}
		file[len(file)/2] ^= 1
		if _, err := restore(file); err == nil {
			t.Error("a flipped bit went unnoticed")
		}
	})
}
