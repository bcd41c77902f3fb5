package gltf_test

import (
	"bytes"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	gt "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// openBytes opens a file whose name says nothing of its format, and checks the form of any error.
func openBytes(t testing.TB, data []byte) (*gltf.Document, error) {
	t.Helper()
	return openAt(t, filepath.Join(t.TempDir(), "scene"), data)
}

func openAt(t testing.TB, path string, data []byte) (*gltf.Document, error) {
	t.Helper()
	d, err := gltf.Open(write(t, path, data), gltf.Options{})
	if err != nil && (!strings.HasPrefix(err.Error(), path+": ") || strings.Contains(err.Error(), "\n")) {
		t.Errorf("%q is not one line that begins with the path", err)
	}
	return d, err
}

// text returns a glTF file with the given members beside its asset.
func text(members string) []byte { return []byte(`{"asset":{"version":"2.0"},` + members + `}`) }

func open(t testing.TB, b *gt.Builder) *gltf.Document {
	t.Helper()
	return must(openBytes(t, must(b.GLB())))
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func wantEqual[T any](t *testing.T, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

const lfsPointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12345\n"

// smallScene has one of most things.
func smallScene() *gt.Builder {
	b := gt.New()
	texture := b.Texture(image.NewGray(image.Rect(0, 0, 1, 1)))
	b.Place(gt.Quad(), b.Material(gt.Glow(4, 2, 1), gt.Object{"emissiveTexture": texture}))
	b.Light("spot", 1, nil)
	b.Perspective(40, gt.Translate(0, 0, 5))
	return b
}

func TestDefaultsAreApplied(t *testing.T) {
	d := must(openBytes(t, text(`
		"nodes": [{"mesh": null}], "materials": [{}, {"normalTexture": {"index": 0}}], "textures": [{}], "samplers": [{}],
		"meshes": [{"primitives": [{"attributes": {}}]}],
		"cameras": [{"type": "perspective", "perspective": {"yfov": 1}}],
		"extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot"}, {"type": "spot", "range": 0}, {"type": "spot", "range": 1e308}]}}`)))
	inf := float32(math.Inf(1))

	node := gltf.Node{Rotation: [4]float64{0, 0, 0, 1}, Scale: [3]float64{1, 1, 1}}
	node.Extensions.Visibility.Visible = true
	wantEqual(t, d.Nodes[0], node)
	wantEqual(t, d.Meshes[0].Primitives[0].Mode, gltf.Triangles)
	wantEqual(t, *d.Cameras[0].Perspective, gltf.Perspective{YFov: 1, ZFar: inf})
	wantEqual(t, d.Samplers[0], d.SamplerOf(0))
	texture := gltf.TextureInfo{Scale: 1}
	texture.Extensions.Transform.Scale = [2]float32{1, 1}
	wantEqual(t, *d.Materials[1].NormalTexture, texture)

	m := d.Materials[0]
	wantEqual(t, m, gltf.DefaultMaterial())
	wantEqual(t, m.PBR, gltf.MetallicRoughness{BaseColorFactor: [4]float32{1, 1, 1, 1}, MetallicFactor: 1, RoughnessFactor: 1})
	wantEqual(t, []any{m.AlphaMode, m.AlphaCutoff}, []any{gltf.AlphaOpaque, float32(0.5)})
	wantEqual(t, m.Extensions.Specular, gltf.Specular{SpecularFactor: 1, SpecularColorFactor: [3]float32{1, 1, 1}})
	wantEqual(t, m.Extensions.EmissiveStrength.EmissiveStrength, 1)

	light := gltf.Light{Type: gltf.LightSpot, Color: [3]float32{1, 1, 1}, Intensity: 1, Range: inf, Spot: gltf.Spot{OuterConeAngle: math.Pi / 4}}
	wantEqual(t, d.Lights(), []gltf.Light{light, light, light})
}

func TestFactorsOutOfRangeAreClampedWithAWarning(t *testing.T) {
	d := must(openBytes(t, text(`"materials": [{"pbrMetallicRoughness": {"metallicFactor": 1.0000001, "roughnessFactor": -2}}]`)))
	wantEqual(t, []float32{d.Materials[0].PBR.MetallicFactor, d.Materials[0].PBR.RoughnessFactor}, []float32{1, 0})
	wantEqual(t, d.Warnings(), []string{"materials[0].pbrMetallicRoughness.roughnessFactor: -2 is out of range; using 0"})
}

func TestUnusualJSONIsRead(t *testing.T) {
	d := must(openBytes(t, append([]byte("\uFEFF \n"), text(`
		"extras": {"a": ["]}\"\\", -1e5, true, {}], "nodes": 5}, "scene": 0.0e0, "scenes": [{}],
		"animations": [{"n\u0061me": "\"é\u00e9\\"}], "skins": [{"name": "rig", "joints": []}]`)...)))
	wantEqual(t, []any{*d.Scene, d.Animations[0].Name, d.Skins[0].Name}, []any{0, `"éé\`, "rig"})
}

func TestOpenRefusesBadContainers(t *testing.T) {
	glb := must(smallScene().GLB())
	patched := func(at int, value string) []byte {
		file := slices.Clone(glb)
		copy(file[at:], value)
		return file
	}
	tests := []struct {
		name string
		file []byte
		want string
	}{
		{"an empty file", nil, "not a glTF file: it is empty"},
		{"another format", []byte("v 0 0 0\n"), "not a glTF file"},
		{"other JSON", []byte(`{"a": 1}`), "asset is missing"},
		{"a syntax error", []byte("{\n \"é\": x}"), "line 2, column 7: invalid character 'x'"},
		{"endless nesting", append([]byte(`{"a":`), bytes.Repeat([]byte("["), 1e5)...), "nested past the limit of 512 levels"},
		{"glTF 1.0", []byte(`{"nodes": {"a": {}}, "asset": {"version": "1.0"}}`), `version "1.0" is unsupported`},
		{"glTF 1.0 without a version", []byte(`{"nodes": {"a": {}}}`), "glTF 1.0"},
		{"half of the JSON", []byte(`{"asset": {"version": "2.`), "line 1, column 26: the JSON is truncated"},
		{"a Windows path", []byte(`{"uri": "a\x.bin"}`), `such as \\ for a backslash`},
		{"text after the JSON", []byte(`{} {}`), "want the end of the file"},
		{"UTF-32", []byte("\xff\xfe\x00\x00{\x00\x00\x00"), "UTF-32"},
		{"a Git LFS pointer", []byte(lfsPointer), "Git LFS pointer"},
		{"a later minVersion", []byte(`{"asset": {"version": "2.1", "minVersion": "2.1"}}`), `minVersion "2.1"`},
		{"GLB 1", patched(4, "\x01"), "GLB version 1 (glTF 1.0)"},
		{"a GLB length within the header", patched(8, "\x01\x00\x00\x00"), "JSON chunk"},
		{"a chunk past the end", patched(12, "\xff\xff\xff\xff"), "chunk 0 is truncated"},
		{"no JSON chunk", patched(16, "XML "), "JSON chunk"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := openBytes(t, test.file)
			wantError(t, err, test.want)
		})
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scene")
	b := gt.New()
	b.Place(gt.Shape{Positions: make([]vec.Vec3, 3)}, gt.NoMaterial)
	for _, file := range [][]byte{must(b.GLB()), must(b.GLTF())} {
		must(openAt(t, path, file))
		for n := range file {
			if _, err := openAt(t, path, file[:n]); err == nil {
				t.Fatalf("the first %d bytes of %q opened", n, file)
			}
		}
	}
}

func TestImageOfPrefersThePlainSource(t *testing.T) {
	d := must(openBytes(t, text(`"images": [{"uri": "a"}, {"uri": "b"}], "textures": [{},
		{"source": 0, "extensions": {"EXT_texture_webp": {"source": 1}}},
		{"extensions": {"EXT_texture_webp": {"source": 1}}}, {"extensions": {"KHR_texture_basisu": {"source": 1}}}]`)))
	wantEqual(t, []*int{d.ImageOf(0), d.ImageOf(1), d.ImageOf(2), d.ImageOf(3)}, []*int{nil, new(0), new(1), new(1)})
}

func BenchmarkOpen100000Nodes(b *testing.B) {
	scene := gt.New()
	for i := range 100_000 {
		scene.Node(gt.Translate(float64(i), 0.123456, 7.654321), gt.Rotate(vec.V3(1, 2, 3), float64(i)), gt.Name("node"))
	}
	path := write(b, filepath.Join(b.TempDir(), "scene"), must(scene.GLB()))
	for b.Loop() {
		must(gltf.Open(path, gltf.Options{}))
	}
}
