package metatron

import (
	"archive/zip"
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"os"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/metatron-render/metatron/internal/format/exr"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func paint(c color.Color) []byte {
	var file bytes.Buffer
	picture := image.NewNRGBA(image.Rect(0, 0, 1, 1))
	picture.Set(0, 0, c)
	_ = png.Encode(&file, picture)
	return file.Bytes()
}

func greyEXR(value float32) []byte {
	var file bytes.Buffer
	_ = exr.Encode(&file, &exr.Image{Width: 2, Height: 1, Channels: []exr.Channel{{Name: "Y", Pixels: []float32{value, value}}}}, 1)
	return file.Bytes()
}

func paintedCube(uri string) []byte {
	b := g.New()
	texture := b.Add("textures", g.Object{"source": b.Add("images", g.Object{"uri": uri})})
	b.Place(g.Cube(), b.Material(g.PBR(g.Object{"baseColorTexture": g.Object{"index": texture}})))
	return must(b.GLB())
}

func project() (fstest.MapFS, Options) {
	o := DefaultOptions()
	o.Width, o.Height, o.Samples, o.Device, o.Environment = 8, 8, 2, "cpu", "maps/grey.exr"
	return fstest.MapFS{
		"models/cube.glb": {Data: paintedCube("../maps/Paint.png")},
		"maps/paint.png":  {Data: paint(color.NRGBA{255, 0, 0, 255})},
		"maps/grey.exr":   {Data: greyEXR(0.5)},
	}, o
}

func TestEverySourceGivesThePixelsOfTheDisk(t *testing.T) {
	memory, base := project()
	t.Chdir(t.TempDir())
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	if err := errors.Join(os.CopyFS(".", memory), archive.AddFS(memory), archive.Close()); err != nil {
		t.Fatal(err)
	}
	want := must(Render(t.Context(), "models/cube.glb", base)).Pix
	check := func(name, file string, fsys fs.FS, data []byte) {
		o := base
		o.FS, o.Data = fsys, data
		if img, err := Render(t.Context(), file, o); err != nil || !slices.Equal(img.Pix, want) {
			t.Errorf("%s: other pixels, or %v", name, err)
		}
	}
	cube := memory["models/cube.glb"].Data
	check("data beside the disk", "models/unsaved.glb", nil, cube)
	t.Chdir(t.TempDir())
	check("a map", "models/cube.glb", memory, nil)
	check("a zip archive", "./models/cube.glb", must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))), nil)
	check("data beside an FS", "models/unsaved.glb", memory, cube)
}

func TestNoURILeavesAnFS(t *testing.T) {
	memory, o := project()
	folder := t.TempDir()
	t.Chdir(folder)
	if err := os.WriteFile("disk.png", paint(color.White), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, uri := range []string{"disk.png", "../disk.png", folder + "/disk.png"} {
		o.FS, o.Data = memory, paintedCube(uri)
		if _, err := Render(t.Context(), "cube.glb", o); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: got %v, want a missing file", uri, err)
		}
	}
}

func TestARendererSeesChangesThatHaveNoTime(t *testing.T) {
	memory, o := project()
	o.FS = memory
	var r Renderer
	defer func() { _ = r.Close() }()
	last := must(r.Render(t.Context(), "models/cube.glb", o)).Pix
	for _, step := range []struct {
		name   string
		change func()
	}{
		{"a texture", func() { memory["maps/paint.png"].Data = paint(color.NRGBA{0, 255, 0, 255}) }},
		{"the environment", func() { memory["maps/grey.exr"].Data = greyEXR(0.25) }},
		{"the FS", func() { o.FS, _ = project() }},
		{"the data", func() { o.Data = []byte(`{"asset": {"version": "2.0"}}`) }},
	} {
		step.change()
		got := must(r.Render(t.Context(), "models/cube.glb", o)).Pix
		if slices.Equal(got, last) || !slices.Equal(got, must(Render(t.Context(), "models/cube.glb", o)).Pix) {
			t.Errorf("the renderer missed a change of %s", step.name)
		}
		last = got
	}
}
