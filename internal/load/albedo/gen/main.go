// Command gen integrates the kernel's own lobes, and writes their albedos as little-endian float32.
package main

import (
	"log"
	"os"
	"slices"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	side   = bsdf.TableSide
	coarse = bsdf.CoarseSide
)

func main() {
	var t bsdf.Tables
	t.GGX = write("ggx", []int{side, side}, func(x []float32) vec.Vec2 {
		return reflection(bsdf.NewGGX(x[0]), direction(x[1], 1), 8192)
	})
	t.Anisotropic = write("anisotropic", []int{coarse, coarse, bsdf.AzimuthSteps, side}, func(x []float32) vec.Vec2 {
		return reflection(bsdf.Stretch(x[0], x[1]), direction(x[3], x[2]), 1024)
	})
	t.Glass = write("glass", []int{2, coarse, coarse, side}, func(x []float32) vec.Vec2 {
		return glass(bsdf.NewGGX(x[2]), etaAt(x[0], x[1]), direction(x[3], 1))
	})
	write("sheen", []int{side, side}, func(x []float32) vec.Vec2 { return sheen(x[0], direction(x[1], 1)) })

	// The means are those of the interpolated tables, so that what is scaled by them adds up exactly.
	write("ggx_mean", []int{side}, func(x []float32) vec.Vec2 {
		return mean(func(w vec.Vec3) vec.Vec2 { return pair(t.Isotropic(x[0], w.Z)) })
	})
	write("anisotropic_mean", []int{coarse, coarse}, func(x []float32) vec.Vec2 {
		return mean(func(w vec.Vec3) vec.Vec2 { return pair(t.Stretched(x[0], x[1], w.Z, w.X)) })
	})
	write("glass_mean", []int{2, coarse, coarse}, func(x []float32) vec.Vec2 {
		return mean(func(w vec.Vec3) vec.Vec2 { return t.GlassLost(x[2], etaAt(x[0], x[1]), w.Z) })
	})
}

func pair(a bsdf.Albedo) vec.Vec2 { return vec.V2(a.Lost, a.Grazing) }

// direction returns the unit vector at a node of the cosine's axis, and of the azimuth's.
func direction(height, azimuth float32) vec.Vec3 {
	cos := max(height*height, 1e-4)
	sin := f32.Sqrt(1 - cos*cos)
	return vec.V3(sin*azimuth, sin*f32.Sqrt(1-azimuth*azimuth), cos)
}

func etaAt(denser, node float32) float32 {
	contrast := max(bsdf.MaxContrast*node*node, 1e-5) * (1 - 2*denser)
	return (1 + contrast) / (1 - contrast)
}

// write tabulates a function of coordinates in [0, 1], of which the last changes fastest.
func write(name string, sizes []int, at func(x []float32) vec.Vec2) res.Buf[vec.Vec2] {
	count := 1
	for _, size := range sizes {
		count *= size
	}
	table, x := make([]vec.Vec2, count), make([]float32, len(sizes))
	for i := range table {
		rest := i
		for axis, size := range slices.Backward(sizes) {
			x[axis], rest = float32(rest%size)/float32(size-1), rest/size
		}
		table[i] = at(x)
	}
	if err := os.WriteFile(name+".bin", res.Bytes(table), 0o666); err != nil {
		log.Fatal(err)
	}
	return res.NewBuf(res.NewPool(), table)
}
