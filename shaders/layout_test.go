package shaders

import (
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/metatron-render/metatron/internal/base/spirv"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/tools/translate"
	"github.com/metatron-render/metatron/shaders/internal/source"
)

var translateOnce = sync.OnceValues(source.Translate)

func translated(t *testing.T) *translate.Output {
	t.Helper()
	glsl, err := translateOnce()
	if err != nil {
		t.Fatal(err)
	}
	return glsl
}

func TestShadersMatchTheKernel(t *testing.T) {
	glsl := translated(t)
	for file, want := range map[string]string{"generated/types.glsl": glsl.Types, "generated/kernel.glsl": glsl.Functions} {
		if got, err := os.ReadFile(file); err != nil || string(got) != want {
			t.Errorf("%s is stale: run go generate ./shaders (%v)", file, err)
		}
	}

	compiled := map[string]spirv.Struct{}
	for _, module := range [][]byte{Deform(), Cloth(), WalkStage()} { // the last has every struct of the other tracers
		structs, err := spirv.Structs(module)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range structs {
			compiled[s.Name] = s
		}
	}
	for _, layout := range glsl.Layouts {
		members := compiled[layout.Name].Members
		if len(members) != len(layout.Fields) {
			t.Errorf("%s has %d fields in Go and %d in SPIR-V", layout.Name, len(layout.Fields), len(members))
			continue
		}
		for i, field := range layout.Fields {
			if members[i].Name != field.Name || members[i].Offset != field.Offset {
				t.Errorf("%s has %+v in Go and %+v in SPIR-V", layout.Name, field, members[i])
			}
		}
	}
	if len(glsl.Layouts) < 20 {
		t.Errorf("only %d layouts were checked", len(glsl.Layouts))
	}
}

func TestASlotFitsItsRoom(t *testing.T) {
	layouts := translated(t).Layouts
	slot := layouts[slices.IndexFunc(layouts, func(l translate.Layout) bool { return l.Name == "path_Slot_stored" })]
	if slot.Size > path.SlotBytes || slot.Size <= path.SlotBytes-64 || path.SlotBytes%slot.Align != 0 {
		t.Errorf("a slot takes %d bytes, and is given %d", slot.Size, path.SlotBytes)
	}
}
