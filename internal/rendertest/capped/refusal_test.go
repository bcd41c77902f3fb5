package capped

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// textured returns a scene of so many images, each of 16 MiB once it is decoded.
func textured(images int) []byte {
	b := g.New()
	view := b.View(blankPNG())
	for range images {
		texture := b.Add("textures", g.Object{"source": b.Add("images", g.Object{"bufferView": view})})
		b.Place(g.Quad(), b.Material(g.PBR(g.Object{"baseColorTexture": g.Object{"index": texture}})))
	}
	return must(b.GLB())
}

func TestTheSuggestedTextureSizeFitsOnManyThreads(t *testing.T) {
	options := tiny()
	options.Data, options.Threads = textured(8), 8
	_, err := metatron.Render(t.Context(), "scene.glb", options)
	advice := regexp.MustCompile(`^scene.glb: the render would need about 1\d\d\.\d MiB of memory, but the process may have 128\.0 MiB ` +
		`\(--max-memory\): 128\.0 MiB for textures; it would fit with --max-texture-size (\d+)$`).FindStringSubmatch(fmt.Sprint(err))
	if advice == nil || !errors.Is(err, metatron.ErrMemory) {
		t.Fatalf("got %v", err)
	}
	options.MaxTextureSize = must(strconv.Atoi(advice[1]))
	img, err := metatron.Render(t.Context(), "scene.glb", options)
	if wantWithinLimit(t, err); err != nil {
		t.Fatal(err)
	}
	if texels := uint64(8 * 4 * options.MaxTextureSize * options.MaxTextureSize); img.Stats.Memory.Scene < texels || img.Stats.Memory.Scene > texels+16<<20 {
		t.Errorf("the scene takes %d bytes, with textures of %d", img.Stats.Memory.Scene, texels)
	}
}

func TestAnEarlierSceneDoesNotCountAgainstTheNext(t *testing.T) {
	var r metatron.Renderer
	defer func() { _ = r.Close() }()
	options := tiny()
	options.Data = textured(2)
	for _, size := range []int{0, 2047, 2046} { // the file stays loaded, and so would its images at each size
		options.MaxTextureSize = size
		_, err := r.Render(t.Context(), "scene.glb", options)
		if wantWithinLimit(t, err); err != nil {
			t.Fatalf("at a size of %d: %v", size, err)
		}
	}
}

func TestSmallFilesThatDescribeGigabytesAreRefused(t *testing.T) {
	zeros := func(b *g.Builder, count int) int {
		return b.Add("accessors", g.Object{"type": "VEC3", "componentType": 5126, "count": count})
	}
	copies := func(b *g.Builder, count int) g.Object {
		return g.Extension("EXT_mesh_gpu_instancing", g.Object{"attributes": g.Object{"TRANSLATION": zeros(b, count)}})
	}
	points := func(b *g.Builder, meshes int) {
		cloud := g.Object{"mode": 0, "attributes": g.Object{"POSITION": zeros(b, 10_000_000)}}
		for range meshes {
			b.Node(g.Object{"mesh": b.Add("meshes", g.Object{"primitives": []g.Object{cloud}})})
		}
	}
	for _, test := range []struct {
		name, cause string
		forMemory   bool
		build       func(b *g.Builder, o *metatron.Options)
	}{
		{"a long morph target", "POSITION has 500000000 elements, but the primitive has 4", false, func(b *g.Builder, _ *metatron.Options) {
			quad := b.Primitive(g.Quad(), g.NoMaterial).With(g.Object{"targets": []g.Object{{"POSITION": zeros(b, 500_000_000)}}})
			b.Node(g.Object{"mesh": b.Add("meshes", g.Object{"primitives": []g.Object{quad}, "weights": []int{1}})})
		}},
		{"points past the limit", "300000000 points", false, func(b *g.Builder, _ *metatron.Options) { points(b, 30) }},
		{"points within it", "for geometry", true, func(b *g.Builder, _ *metatron.Options) { points(b, 20) }},
		{"instances of a lamp", "for lights", true, func(b *g.Builder, _ *metatron.Options) {
			b.Place(g.Sphere(32), b.Material(g.Glow(1, 1, 1)), copies(b, 4000))
		}},
		{"a skin on many nodes", "its joints", true, func(b *g.Builder, o *metatron.Options) {
			o.MaxMemory = limit / 2
			attributes := g.Object{"JOINTS_0": b.Accessor(make([]vec.Vec4, 4)), "WEIGHTS_0": b.Accessor(make([]vec.Vec4, 4))}
			mesh := b.Add("meshes", g.Object{"primitives": []g.Object{b.Primitive(g.Quad(), g.NoMaterial).With(g.Object{"attributes": attributes})}})
			skin := b.Add("skins", g.Object{"joints": slices.Repeat([]int{b.Node()}, 20_000)})
			for range 2000 {
				b.Node(g.Object{"mesh": mesh, "skin": skin})
			}
		}},
		{"vast floors to subdivide", "refining the meshes", true, func(b *g.Builder, o *metatron.Options) {
			o.MaxMemory = limit / 2 // which is reached sooner
			b.Place(g.Cube(), g.NoMaterial, g.Scale(0.01, 0.01, 0.01))
			b.Place(g.Quad(), g.NoMaterial, g.Scale(1e6, 1e6, 1e6), copies(b, 5000))
		}},
		{"an environment of runs", "for lights", true, func(b *g.Builder, o *metatron.Options) {
			b.Place(g.Quad(), g.NoMaterial)
			o.Environment = filepath.Join(t.TempDir(), "runs.hdr")
			scanline := "\x80\x80\x80\x80\x01\x01\x01\xff\x01\x01\x01\x3f" // a pixel, and 16,383 more of it
			if err := os.WriteFile(o.Environment, []byte("#?RADIANCE\n\n-Y 8192 +X 16384\n"+strings.Repeat(scanline, 8192)), 0o666); err != nil {
				t.Fatal(err)
			}
		}},
		{"a large image", "for the image; it would fit with a smaller --size", true, func(_ *g.Builder, o *metatron.Options) { o.Width, o.Height = 16384, 16384 }},
		{"a side left to the camera", "an image of 8192x6144", true, func(_ *g.Builder, o *metatron.Options) { o.Width, o.Height = 8192, 0 }},
	} {
		t.Run(test.name, func(t *testing.T) {
			b, options := g.New(), tiny()
			test.build(b, &options)
			options.Data = must(b.GLB())
			_, err := metatron.Render(t.Context(), "scene.glb", options)
			wantWithinLimit(t, err)
			if !regexp.MustCompile(test.cause).MatchString(fmt.Sprint(err)) || errors.Is(err, metatron.ErrMemory) != test.forMemory {
				t.Errorf("got %v, want %q", err, test.cause)
			}
		})
	}
}
