// Package albedo embeds the tables with which the BSDF conserves energy.
package albedo

import (
	"embed"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

//go:generate go run ./gen

//go:embed *.bin
var files embed.FS

// NewTables adds the tables to a scene's pool.
func NewTables(pool *res.Pool) *bsdf.Tables {
	table := func(name string) res.Buf[vec.Vec2] {
		data, err := files.ReadFile(name + ".bin")
		if err != nil {
			panic(err) // the files are part of the binary
		}
		return res.FromBytes[vec.Vec2](pool, string(data))
	}
	return res.New(pool, bsdf.Tables{
		GGX: table("ggx"), GGXMean: table("ggx_mean"),
		Anisotropic: table("anisotropic"), AnisotropicMean: table("anisotropic_mean"),
		Glass: table("glass"), GlassMean: table("glass_mean"),
		Sheen: table("sheen"),
	})
}
