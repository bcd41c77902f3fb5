package capped

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/draco"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/format/nanovdb"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/envmap"
	"github.com/metatron-render/metatron/internal/load/voxels"
)

// validScenes returns a GLB for each way in which a file's counts become arrays.
func validScenes() map[string][]byte {
	quad, scenes := g.Quad(), map[string][]byte{}
	primitive := func(b *g.Builder, material g.Object, fields g.Object) int {
		return b.Add("meshes", g.Object{"primitives": []g.Object{b.Primitive(quad, b.Material(material)).With(fields)}})
	}
	copies := func(b *g.Builder) g.Object {
		return g.Extension("EXT_mesh_gpu_instancing", g.Object{"attributes": g.Object{"TRANSLATION": b.Accessor(quad.Positions)}})
	}
	glass := g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}).With(g.PBR(g.Object{"metallicFactor": 0, "roughnessFactor": 0}))
	for name, build := range map[string]func(b *g.Builder){
		"points": func(b *g.Builder) { b.Node(g.Object{"mesh": primitive(b, nil, g.Object{"mode": 0, "indices": nil})}) },
		"lines":  func(b *g.Builder) { b.Node(g.Object{"mesh": primitive(b, nil, g.Object{"mode": 3})}, copies(b)) },
		"lamps":  func(b *g.Builder) { b.Node(g.Object{"mesh": primitive(b, g.Glow(1, 1, 1), nil)}, copies(b)) },
		"panes":  func(b *g.Builder) { b.Node(g.Object{"mesh": primitive(b, glass, nil)}, copies(b)) },
		"vast floors": func(b *g.Builder) {
			b.Place(g.Cube(), g.NoMaterial, g.Scale(0.01, 0.01, 0.01))
			b.Node(g.Object{"mesh": primitive(b, nil, nil)}, g.Scale(1e6, 1e6, 1e6))
		},
		"normal map": func(b *g.Builder) {
			texture := b.Add("textures", g.Object{"source": b.Add("images", g.Object{"bufferView": b.View(blankPNG())})})
			b.Place(quad.WithoutNormals(), b.Material(g.Object{"normalTexture": g.Object{"index": texture}}))
		},
		"morph": func(b *g.Builder) {
			mesh := primitive(b, nil, g.Object{"targets": []g.Object{{"POSITION": b.Accessor(quad.Positions)}}})
			node := b.Node(g.Object{"mesh": mesh, "weights": []float64{1}})
			b.Add("animations", g.Object{
				"samplers": []g.Object{{"input": b.Accessor([]float32{0}), "output": b.Accessor([]float32{1})}},
				"channels": []g.Object{{"sampler": 0, "target": g.Object{"node": node, "path": "weights"}}},
			})
		},
		"skin": func(b *g.Builder) {
			weights := slices.Repeat([]vec.Vec4{{X: 1}}, 4)
			mesh := primitive(b, nil, g.Object{"attributes": g.Object{"JOINTS_0": b.Accessor(make([]vec.Vec4, 4)), "WEIGHTS_0": b.Accessor(weights)}})
			b.Node(g.Object{"mesh": mesh, "skin": b.Add("skins", g.Object{"joints": []int{b.Node()}})})
		},
	} {
		b := g.New()
		build(b)
		b.Perspective(40, g.Translate(0, 0, 5))
		scenes[name] = must(b.GLB())
	}
	for _, name := range []string{"draco-edgebreaker", "meshopt"} {
		scenes[name] = must(os.ReadFile("../../../testdata/compressed/" + name + ".glb"))
	}
	return scenes
}

type object = map[string]any

// editGLB returns a file with its JSON changed.
func editGLB(file []byte, edit func(root object)) []byte {
	end := 20 + binary.LittleEndian.Uint32(file[12:])
	var root object
	if err := json.Unmarshal(file[20:end], &root); err != nil {
		panic(err)
	}
	edit(root)
	text := must(json.Marshal(root))
	text = append(text, bytes.Repeat([]byte(" "), -len(text)&3)...)
	file = slices.Concat(file[:20], text, file[end:])
	binary.LittleEndian.PutUint32(file[8:], uint32(len(file)))
	binary.LittleEndian.PutUint32(file[12:], uint32(len(text)))
	return file
}

// collect returns every object within a value that has a key.
func collect(value any, key string) (found []object) {
	switch value := value.(type) {
	case []any:
		for _, element := range value {
			found = append(found, collect(element, key)...)
		}
	case object:
		if _, ok := value[key]; ok {
			found = append(found, value)
		}
		for _, name := range slices.Sorted(maps.Keys(value)) {
			found = append(found, collect(value[name], key)...)
		}
	}
	return found
}

// magnitude draws a number from 2^least to 2^most, each power of two as likely as the next.
func magnitude(t *rapid.T, label string, least, most int) int {
	// rapid favours small numbers and the ends of a range, so a hash spreads them.
	spread := rapid.Uint64().Draw(t, label) * 0x9e3779b97f4a7c15
	return int(math.Exp2(float64(least) + float64(most-least)*float64(spread>>40)/(1<<24)))
}

// mutations change the counts and sizes of a document. Most leave it valid, since the others are soon refused.
var mutations = []func(t *rapid.T, root object){
	func(t *rapid.T, root object) { // accessors of one length become longer, and all zeros
		accessors := collect(root["accessors"], "count")
		length, longer := rapid.SampledFrom(accessors).Draw(t, "accessor")["count"], magnitude(t, "count", 14, 25)
		for _, a := range accessors {
			if a["count"] == length {
				a["count"] = longer
				delete(a, "bufferView")
			}
		}
	},
	func(t *rapid.T, root object) { // more nodes show a mesh
		nodes, scene := root["nodes"].([]any), root["scenes"].([]any)[0].(object)
		node := maps.Clone(rapid.SampledFrom(collect(nodes, "mesh")).Draw(t, "node"))
		delete(node, "children")
		for range magnitude(t, "nodes", 0, 8) {
			scene["nodes"], nodes = append(scene["nodes"].([]any), len(nodes)), append(nodes, node)
		}
		root["nodes"] = nodes
	},
	func(t *rapid.T, root object) { // a list is repeated
		key := rapid.SampledFrom([]string{"primitives", "joints"}).Draw(t, "list")
		for _, holder := range collect(root, key) {
			if list := holder[key].([]any); len(list) < 10 {
				holder[key] = slices.Repeat(list, magnitude(t, key, 0, 8))
			}
		}
	},
	func(t *rapid.T, root object) { // one size, wherever it is
		key := rapid.SampledFrom([]string{"count", "byteLength", "byteOffset", "byteStride"}).Draw(t, "key")
		if holders := collect(root, key); holders != nil {
			rapid.SampledFrom(holders).Draw(t, "holder")[key] = magnitude(t, key, 0, 40)
		}
	},
}

func TestNoCountOrSizeTakesARenderPastTheLimit(t *testing.T) {
	defer memory.Cap(limit)() // which also covers the test's own garbage
	scenes, outcomes := validScenes(), map[string]int{}
	for name, file := range scenes {
		options := tiny()
		options.Data = file
		if _, err := metatron.Render(t.Context(), name, options); err != nil {
			t.Fatalf("before any change: %v", err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		name, options := rapid.SampledFrom(slices.Sorted(maps.Keys(scenes))).Draw(t, "scene"), tiny()
		options.Data = editGLB(scenes[name], func(root object) {
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(mutations)-1), 1, 3).Draw(t, "mutations") {
				mutations[i](t, root)
			}
		})
		if rapid.Bool().Draw(t, "animated") {
			options.Time = new(1.0)
		}
		_, err := metatron.Render(t.Context(), name, options)
		wantWithinLimit(t, err)
		outcomes[outcomeOf(err)]++
	})
	t.Log(outcomes)
}

func outcomeOf(err error) string {
	switch {
	case err == nil:
		return "rendered"
	case errors.Is(err, metatron.ErrMemory):
		return "refused for memory"
	}
	return "refused as faulty"
}

func TestNoImageSizeTakesARenderPastTheLimit(t *testing.T) {
	defer memory.Cap(limit)()
	b := g.New()
	b.Perspective(40)
	for name, set := range map[string]func(o *metatron.Options){
		"plain":      func(*metatron.Options) {},
		"pilot":      func(o *metatron.Options) { o.Learning = "on" },
		"layers":     func(o *metatron.Options) { o.AOVs = []string{"albedo", "normal", "depth", "variance"} },
		"denoised":   func(o *metatron.Options) { o.Denoise, o.Transparent = true, true },
		"checkpoint": func(o *metatron.Options) { o.Checkpoint = filepath.Join(t.TempDir(), "state") },
	} {
		// The first size that is admitted is within a tenth of the largest that could be.
		options := tiny()
		options.Data = must(b.GLB())
		set(&options)
		var img *metatron.Image
		err := metatron.ErrMemory
		for options.Width, options.Height = 1<<16, 256; errors.Is(err, metatron.ErrMemory) && options.Width > 64; options.Width -= options.Width / 10 {
			img, err = metatron.Render(t.Context(), name, options)
			wantWithinLimit(t, err)
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		err = errors.Join(img.WriteEXR(io.Discard, metatron.EXROptions{}), img.WritePNG(io.Discard, metatron.Display{AutoExposure: true}))
		if wantWithinLimit(t, err); err != nil {
			t.Errorf("%s: the render was admitted, but not its outputs: %v", name, err)
		}
	}
}

func TestNoHeaderTakesADecoderPastTheLimit(t *testing.T) {
	defer memory.Cap(limit)()
	picture := func(data []byte) error { return second(bitmap.Decode(data)) }
	for pattern, decode := range map[string]func(data []byte) error{
		"bitmap/testdata/*.ktx2":         picture,
		"bitmap/testdata/formats/*.webp": picture,
		"bitmap/testdata/formats/*.jpg":  picture,
		"exr/testdata/*.exr":             func(data []byte) error { return second(envmap.Decode(data, 0)) },
		"draco/testdata/*.drc": func(data []byte) error {
			return second(draco.Decode(data, draco.Limit{Points: 1 << 30, Faces: 1 << 28}))
		},
		"../../testdata/*.nvdb": func(data []byte) error {
			grid, err := nanovdb.Decode(data, "")
			if err != nil {
				return err
			}
			return second(voxels.New(res.NewPool(), grid))
		},
	} {
		files := must(filepath.Glob("../../format/" + pattern))
		t.Run(pattern, rapid.MakeCheck(func(t *rapid.T) {
			data := must(os.ReadFile(rapid.SampledFrom(files).Draw(t, "file")))
			number := binary.LittleEndian.AppendUint32(nil, uint32(magnitude(t, "number", 0, 32)))
			if rapid.Bool().Draw(t, "as a varint") {
				number = binary.AppendUvarint(nil, uint64(binary.LittleEndian.Uint32(number)))
			}
			copy(data[min(magnitude(t, "offset", 0, 10), len(data)):], number)
			wantWithinLimit(t, decode(data))
		}))
	}
}

func second[T any](_ T, err error) error { return err }
