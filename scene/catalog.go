package scene

import (
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/view"
)

// Catalog measures the scene and names its parts, for regression tests.
func (s *Scene) Catalog(v View) (view.Catalog, error) {
	if s.asset == nil {
		return view.Catalog{}, errForgotten
	}
	viewed := s.viewed()
	return view.Catalog{
		Document: s.asset.doc, Materials: s.materials, Origin: s.origin, Bounds: viewed.Bounds(), Framed: viewed.IsFramed(view.Options(v)),
	}, nil
}

// materialIndices gives the glTF index of each material that has been converted.
func (b *builder) materialIndices() map[res.Tag[geometry.Material]]int {
	indices := make(map[res.Tag[geometry.Material]]int, len(b.materials))
	for key, m := range b.materials {
		indices[m.tag] = key.index
	}
	return indices
}
