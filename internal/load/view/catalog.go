package view

import (
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// Catalog relates the kernel's world to the file that it came from.
type Catalog struct {
	Document *gltf.Document
	// Materials gives the index of each material in the document, or -1 for the default one.
	Materials map[res.Tag[geometry.Material]]int
	// Origin is that of the kernel's world, in the file's.
	Origin xform.Vector
	// Bounds holds what can be seen in this pose, in the kernel's world.
	Bounds mesh.Box
	// Framed says whether the view's camera is the automatic one.
	Framed bool
}

// Bounds returns the box around what can be seen in the pose that is being rendered.
func (s *Scene) Bounds() mesh.Box { return piecesOf(s.World(), nil).bounds() }

// IsFramed reports whether a view gets the automatic camera.
func (s *Scene) IsFramed(o Options) bool {
	aimed := o.From != nil && o.At != nil
	return !aimed && o.Camera == "" && (len(s.Cameras) == 0 || o.Angles != nil || o.Subject != "")
}
