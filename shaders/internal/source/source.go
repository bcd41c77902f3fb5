// Package source says what part of the kernel the shaders use.
package source

import "github.com/metatron-render/metatron/internal/tools/translate"

// Translate returns the GLSL of everything that the hand-written shaders name.
func Translate() (*translate.Output, error) {
	program, err := translate.Load(".", "github.com/metatron-render/metatron/internal/kernel/...")
	if err != nil {
		return nil, err
	}
	return program.Translate("path.RenderAt", "path.Wants", "path.ReviewTile", "deform.Vertex", "cloth.Run",
		"film.TileSide", "film.Tiles.Corner",
		"path.Slot", "path.SlotBytes", "path.Slot.Assign", "path.Slot.Regenerate", "path.Slot.FindVertex", "path.Slot.Search", "path.Slot.Scatter", "path.Slot.Depart",
		"path.RegenerateStage", "path.VertexStage", "path.SearchStage", "path.ScatterStage", "path.DepartStage",
		"walk.Query.Begin:q", "walk.Query.Proceed:q,candidate", "walk.Query.Confirm:q", "walk.Query.ConfirmAt:q",
		"walk.Query.TMax:q", "walk.Query.Found:q", "walk.Query.Committed:q")
}
