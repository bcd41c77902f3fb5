package envmap

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/bitmap"
)

// Cube is a cube map of EXT_lights_image_based: the faces +X, -X, +Y, -Y, +Z and -Z in OpenGL's layout, each with
// its bottom row first. Texels are RGBD as Babylon.js defines it: RGB to the power 2.2, over alpha.
type Cube [6]*bitmap.Bitmap

// widestFromCube bounds the map that a cube becomes.
const widestFromCube = 4096

// Map resamples the cube. The light from a direction d is that of the cube at toCube·d.
func (c *Cube) Map(ctx context.Context, toCube xform.Transform, threads int) (*Map, error) {
	var faces [6]cubeFace
	for i, image := range c {
		if image.Width != c[0].Width || image.Height != c[0].Width {
			return nil, fmt.Errorf("face %d is %dx%d, but the faces must be squares of one size", i, image.Width, image.Height)
		}
		faces[i] = newCubeFace(image)
	}
	side := c[0].Width
	width := min(max(4*side, 256), widestFromCube)
	if err := memory.Check("the environment map", (preparedBytes+texelBytes)*width*width/2); err != nil {
		return nil, err
	}
	// Two points or more to a side of each of the cube's texels keep the power of a small sun.
	points := 2 * ((4*side + width - 1) / width)
	around := make([]vec.Vec2, width*points)
	for x := range around {
		around[x].Y, around[x].X = f32.SinCosTurn((float32(x)+0.5)/float32(len(around)) - 0.5)
	}
	m, rotation := &Map{width, width / 2, make([]vec.Vec3, width*width/2)}, toCube.Affine()
	err := parallel.For(ctx, threads, m.Height, func(y int) error {
		row := m.Texels[y*width:][:width]
		for i := range points {
			sin, cos := f32.SinCosTurn((float32(y*points+i) + 0.5) / float32(len(around)))
			for x, a := range around {
				face, u, v := projectOnCube(rotation.Vector(vec.V3(sin*a.X, cos, sin*a.Y)))
				row[x/points] = row[x/points].Add(faces[face].at(u, v).Scale(1 / float32(points*points)))
			}
		}
		return nil
	})
	return m, err
}

// projectOnCube returns the face in a direction, and the point on it from -1 to 1, rightwards and upwards.
func projectOnCube(d vec.Vec3) (face int, u, v float32) {
	size, backwards := d.Abs(), func(x float32) int { return int(f32.Bits(x) >> 31) }
	switch {
	case size.X >= size.Y && size.X >= size.Z:
		return backwards(d.X), -d.Z / d.X, d.Y / size.X
	case size.Y >= size.Z:
		return 2 + backwards(d.Y), d.X / size.Y, -d.Z / d.Y
	default:
		return 4 + backwards(d.Z), d.X / d.Z, d.Y / size.Z
	}
}

type cubeFace struct {
	*bitmap.Bitmap
	linear []float32 // by code
}

func newCubeFace(image *bitmap.Bitmap) cubeFace {
	f := cubeFace{image, make([]float32, 1<<8)}
	if image.Wide {
		f.linear = make([]float32, 1<<16)
	}
	for code := range f.linear {
		f.linear[code] = float32(math.Pow(float64(code)/float64(len(f.linear)-1), 2.2))
	}
	return f
}

// at filters the face bilinearly.
func (f *cubeFace) at(u, v float32) vec.Vec3 {
	neighbours := func(t float32) (first, second int, weight float32) {
		t = f32.Clamp((t+1)/2*float32(f.Width)-0.5, 0, float32(f.Width-1))
		return int(t), min(int(t)+1, f.Width-1), t - f32.Floor(t)
	}
	left, right, across := neighbours(u)
	below, above, up := neighbours(v)
	row := func(y int) vec.Vec3 {
		return f.texel(y*f.Width + left).Scale(1 - across).Add(f.texel(y*f.Width + right).Scale(across))
	}
	return row(below).Scale(1 - up).Add(row(above).Scale(up))
}

func (f *cubeFace) texel(i int) vec.Vec3 {
	var r, g, b, divisor uint32
	if f.Wide {
		rg, ba := f.Texels[2*i], f.Texels[2*i+1]
		r, g, b, divisor = rg&0xffff, rg>>16, ba&0xffff, ba>>16
	} else {
		rgba := f.Texels[i]
		r, g, b, divisor = rgba&0xff, rgba>>8&0xff, rgba>>16&0xff, rgba>>24
	}
	// A divisor that was rounded down to zero counts as the least.
	return vec.V3(f.linear[r], f.linear[g], f.linear[b]).Scale(float32(len(f.linear)-1) / float32(max(divisor, 1)))
}
