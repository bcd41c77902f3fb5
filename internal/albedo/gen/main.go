// Command gen integrates the kernel's own lobes, and writes their albedos as little-endian float32.
package main

import (
	"encoding/binary"
	"log"
	"os"

	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/f32"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

func main() {
	var ggx, means []bsdf.Albedo
	for row := range bsdf.TableSide {
		for column := range bsdf.TableSide {
			cos := max(f32.Sqr(at(column)), 1e-4)
			ggx = append(ggx, reflect(bsdf.NewGGX(at(row)), vec.V3(f32.Sqrt(1-cos*cos), 0, cos)))
		}
	}
	// The means are those of the interpolated table, so that what is scaled by them adds up exactly.
	tables := bsdf.Tables{GGX: res.NewBuf(res.NewPool(), ggx)}
	for row := range bsdf.TableSide {
		const steps = 1024
		var lost, grazing float64
		for i := range steps {
			cos := (float32(i) + 0.5) / steps
			a := tables.At(at(row), cos)
			lost, grazing = lost+float64(2*cos*a.Lost), grazing+float64(2*cos*a.Grazing)
		}
		means = append(means, bsdf.Albedo{Lost: float32(lost / steps), Grazing: float32(grazing / steps)})
	}
	write("ggx.bin", ggx)
	write("ggx_mean.bin", means)
}

func at(node int) float32 { return float32(node) / (bsdf.TableSide - 1) }

func reflect(g bsdf.GGX, wo vec.Vec3) bsdf.Albedo {
	if g.Smooth() {
		return bsdf.Albedo{Grazing: bsdf.Grazing(wo.Z)}
	}
	const n = 8192
	var kept, grazing float64
	for i := range uint32(n) {
		u := vec.V2((float32(i)+0.5)/n, float32(i*0x9e3779b9>>8)/(1<<24)) // a golden-ratio lattice
		h := g.SampleReflection(wo, u)
		if wi := wo.Reflect(h); wi.Z > 0 {
			value, pdf := g.Reflection(wo, wi, h)
			kept, grazing = kept+float64(value/pdf), grazing+float64(value/pdf*bsdf.Grazing(wo.Dot(h)))
		}
	}
	return bsdf.Albedo{Lost: float32(max(1-kept/n, 0)), Grazing: float32(grazing / n)}
}

func write(name string, table any) {
	data, err := binary.Append(nil, binary.LittleEndian, table)
	if err == nil {
		err = os.WriteFile(name, data, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}
