// Package albedo embeds the tables with which the BSDF conserves energy.
package albedo

import (
	_ "embed" // for the tables

	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

//go:generate go run ./gen

var (
	//go:embed ggx.bin
	ggx string
	//go:embed ggx_mean.bin
	ggxMean string
)

// NewTables adds the tables to a scene's pool.
func NewTables(pool *res.Pool) *bsdf.Tables {
	return res.New(pool, bsdf.Tables{
		GGX:     res.FromBytes[bsdf.Albedo](pool, ggx),
		GGXMean: res.FromBytes[bsdf.Albedo](pool, ggxMean),
	})
}
