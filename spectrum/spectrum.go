// Package spectrum connects RGB colour with spectra: the CIE observer, the Rec. 709 colour space,
// and the generated tables from which the kernel samples wavelengths and makes RGB smooth.
//
// It serves the renderer's other packages. Programs use the root package, metatron.
package spectrum

import (
	_ "embed" // for the tables

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

//go:generate go run ./internal/gen

var (
	//go:embed quartets.bin
	quartets string
	//go:embed sigmoids.bin
	sigmoids string
)

// NewTables adds the colour tables to a scene's pool.
func NewTables(pool *res.Pool) *spectra.Tables {
	return res.New(pool, spectra.Tables{
		Quartets: res.FromBytes[spectra.Quartet](pool, quartets),
		Sigmoids: res.FromBytes[vec.Vec3](pool, sigmoids),
	})
}
