package main

import (
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/exr"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// scene builds one of the benchmark's scenes, and reports whether it is outdoors.
type scene struct {
	name  string
	build func(b *g.Builder, random *rand.Rand) (outdoors bool)
}

func scenes() []scene {
	return []scene{{"hall", hall}, {"hedges", hedges}, {"table", table}, {"street", street}}
}

var (
	xAxis, yAxis = vec.V3(1, 0, 0), vec.V3(0, 1, 0)
	twoSided     = g.Object{"doubleSided": true} // as everything is in Cycles
)

// The script for Blender finds Lambertian materials by their name.
func matte(r, green, b float64) g.Object { return g.Matte(r, green, b).With(g.Name("matte"), twoSided) }
func glow(r, green, b float64) g.Object  { return g.Glow(r, green, b).With(g.Name("matte"), twoSided) }

func ground(b *g.Builder, material g.Object) {
	b.Place(g.Quad(), b.Material(material), g.Scale(100, 100, 1), g.Rotate(xAxis, -90))
}

// boulder is a rough sphere of about 4·rings² triangles.
func boulder(rings int) g.Shape {
	shape := g.Sphere(rings).WithoutNormals().WithoutUVs()
	for i, p := range shape.Positions {
		radius := 1.0
		for frequency := 3.0; frequency < 100; frequency *= 3 {
			radius += 0.15 / math.Sqrt(frequency) * math.Sin(frequency*float64(p.X)+1) * math.Cos(frequency*float64(p.Y)) * math.Sin(frequency*float64(p.Z)+2)
		}
		shape.Positions[i] = p.Scale(float32(radius))
	}
	return shape
}

// hall is diffuse interreflection in a closed room with 320,000 triangles.
func hall(b *g.Builder, _ *rand.Rand) bool {
	b.Perspective(55, g.LookAt(vec.V3(-2.6, 1.6, 2.7), vec.V3(0.3, 0.7, -0.3)))
	b.Place(g.Cube().InsideOut(), b.Material(matte(0.7, 0.65, 0.55)), g.Scale(3, 1.5, 3), g.Translate(0, 1.5, 0))
	b.Place(g.Quad(), b.Material(glow(12, 12, 12)), g.Scale(0.6, 0.6, 1), g.Translate(0.5, 2.8, 0), g.Rotate(xAxis, 90))
	for i, color := range []g.Object{matte(0.7, 0.7, 0.7), matte(0.2, 0.3, 0.6), matte(0.6, 0.3, 0.1), matte(0.7, 0.7, 0.7), matte(0.3, 0.5, 0.2)} {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 5)
		b.Place(boulder(127), b.Material(color), g.Scale(0.6, 0.6, 0.6), g.Translate(0.4+1.4*cos, 0.6, 1.4*sin-0.4))
	}
	return false
}

// hedges is 400 instances of 3,000 alpha-tested leaves.
func hedges(b *g.Builder, random *rand.Rand) bool {
	b.Perspective(45, g.LookAt(vec.V3(2, 5, 17), vec.Vec3{}))
	ground(b, matte(0.3, 0.25, 0.15))
	leaf := image.NewNRGBA(image.Rect(0, 0, 32, 32))
	for i := range 32 * 32 {
		if x, y := float64(i%32)-15.5, float64(i/32)-15.5; math.Abs(x) < 12-y*y/21 {
			leaf.SetNRGBA(i%32, i/32, color.NRGBA{A: 255})
		}
		copy(leaf.Pix[4*i:], []uint8{100, 160, 60})
	}
	normal := func() vec.Vec3 {
		return vec.V3(float32(random.NormFloat64()), float32(random.NormFloat64()), float32(random.NormFloat64()))
	}
	var bush g.Shape
	for card := g.Quad(); len(bush.Positions) < 4*3000; bush.UVs = append(bush.UVs, card.UVs...) {
		var frame vec.Frame
		frame.Around(normal().Normalize())
		for _, index := range card.Indices {
			bush.Indices = append(bush.Indices, index+uint32(len(bush.Positions)))
		}
		centre := normal().Scale(0.4)
		for _, p := range card.Positions {
			bush.Positions = append(bush.Positions, centre.Add(frame.ToWorld(p.Scale(0.06))))
		}
	}
	mesh := b.Mesh(bush, b.Material(matte(1, 1, 1), g.PBR(g.Object{"baseColorTexture": b.Texture(leaf)}), g.Object{"alphaMode": "MASK"}))
	for i := range 400 {
		b.Node(g.Object{"mesh": mesh}, g.Translate(float64(i%40)-20, 0.8, 3.5*float64(i/40)-20), g.Rotate(yAxis, 360*random.Float64()))
	}
	return true
}

// table is plastic, metal and glass.
func table(b *g.Builder, _ *rand.Rand) bool {
	b.Perspective(30, g.LookAt(vec.V3(1, 4, 9), vec.V3(0, 0.5, 0)))
	ground(b, matte(0.4, 0.4, 0.4))
	glass := g.Plastic(1, 1, 1, 0).With(g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1}),
		g.Extension("KHR_materials_volume", g.Object{"thicknessFactor": 1}))
	for i, look := range []g.Object{g.Plastic(0.1, 0.4, 0.2, 0.25), glass, g.Metal(0.9, 0.6, 0.5, 0.3), g.Metal(0.9, 0.9, 0.9, 0.15), g.Plastic(0.7, 0.5, 0.1, 0.45), glass} {
		b.Place(g.Sphere(64), b.Material(look), g.Scale(0.7, 0.7, 0.7), g.Translate(1.8*float64(i%3-1), 0.702, 1-2*float64(i/3)))
	}
	return true
}

// street is 1,500 small lamps among 300 houses at night.
func street(b *g.Builder, random *rand.Rand) bool {
	b.Perspective(40, g.LookAt(vec.V3(4, 18, 24), vec.Vec3{}))
	ground(b, matte(0.4, 0.4, 0.4))
	house, lamp := b.Mesh(g.Cube(), b.Material(matte(0.6, 0.55, 0.5))), b.Mesh(g.Quad(), b.Material(glow(120, 90, 50)))
	for i := range 300 {
		b.Node(g.Object{"mesh": house}, g.Scale(0.6, 0.5+1.5*random.Float64(), 0.7), g.Translate(2.2*float64(i%20)-21, 0, 2.6*float64(i/20)-20))
	}
	for range 1500 {
		b.Node(g.Object{"mesh": lamp}, g.Scale(0.04, 0.04, 1), g.Rotate(xAxis, 90), g.Translate(44*random.Float64()-22, 1+2*random.Float64(), 40*random.Float64()-22))
	}
	return false
}

// prepare writes a scene's files, and returns its job at 320x240 and 64 samples.
func (b *bench) prepare(s scene) (job, error) {
	j := job{Scene: filepath.Join(b.folder, s.name+".glb"), Output: filepath.Join(b.folder, "out.exr"), Width: 320, Height: 240, Samples: 64, Depth: 8}
	builder := g.New()
	outdoors := s.build(builder, rand.New(rand.NewPCG(1, 2)))
	if err := builder.Save(j.Scene); err != nil || !outdoors {
		return j, err
	}
	j.Environment = filepath.Join(b.folder, "day.exr")
	const width, height = 512, 256
	day := &exr.Image{Width: width, Height: height}
	for c, name := range []string{"R", "G", "B"} {
		plane := make([]float32, width*height)
		for i := range plane {
			if plane[i] = 0.4 + 0.25*float32(c); i%width/4 == 105 && i/width/4 == 15 {
				plane[i] = 2000 - 200*float32(c) // the sun
			}
		}
		day.Channels = append(day.Channels, exr.Channel{Name: name, Pixels: plane})
	}
	return j, files.Write(files.Output{Path: j.Environment, Write: func(w io.Writer) error { return exr.Encode(w, day, 0) }})
}
