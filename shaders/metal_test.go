package shaders

import (
	"bytes"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/tools/testenv"
	"github.com/metatron-render/metatron/internal/tools/translate"
)

// MoltenVK translates a module with SPIRV-Cross, and has no ray queries.

func TestOnlyTheRayQueryModuleNeedsRayTracing(t *testing.T) {
	if bytes.Contains(append(Walk(), WalkStage()...), []byte("SPV_KHR_ray")) || !bytes.Contains(Render(), []byte("SPV_KHR_ray")) {
		t.Error("only the ray-query module may name a ray-tracing extension")
	}
}

func TestMetalHasGoLayoutsAndNoUnoptimisedCalls(t *testing.T) {
	layouts := translated(t).Layouts
	checked := map[string]bool{}
	for _, module := range []string{"walk", "walk_stage", "deform", "cloth", "select", "review"} {
		output, err := exec.CommandContext(t.Context(), testenv.Tool(t, "spirv-cross"), "--msl", "--msl-version", "20300", "generated/"+module+".spv").CombinedOutput()
		if err != nil || !bytes.Contains(output, []byte("kernel void main0(")) {
			t.Fatalf("spirv-cross on %s: %v\n%.500s", module, err, output)
		}
		if bytes.Contains(output, []byte("optnone")) {
			t.Errorf("%s has calls that Metal must not optimise", module)
		}
		metal := parseMetal(t, string(output))
		for name := range metal.structs {
			if strings.HasSuffix(name, "_ptr") { // a block, whose member is what Go points to
				metal.layOut(name, func(got translate.Layout) {
					checked[got.Name] = true
					wantLayout(t, layouts, got)
				})
			}
		}
	}
	for _, layout := range layouts {
		if !checked[layout.Name] {
			t.Errorf("no block in the Metal text holds %s", layout.Name)
		}
	}
}

func wantLayout(t *testing.T, layouts []translate.Layout, got translate.Layout) {
	t.Helper()
	i := slices.IndexFunc(layouts, func(l translate.Layout) bool { return l.Name == got.Name })
	if i < 0 {
		if !strings.HasSuffix(got.Name, "_ptr") {
			t.Errorf("Go has no layout for %s", got.Name)
		}
		return
	}
	sameOffsets := slices.EqualFunc(got.Fields, layouts[i].Fields, func(a, b translate.Field) bool { return a.Offset == b.Offset })
	if got.Size != layouts[i].Size || got.Align != layouts[i].Align || !sameOffsets {
		t.Errorf("Metal has %+v, and Go has %+v", got, layouts[i])
	}
}

// metalText is the structs of a Metal shader: the type, name and dimensions of each one's members.
type metalText struct {
	t       *testing.T
	structs map[string][][]string
}

var (
	metalStruct    = regexp.MustCompile(`(?m)^struct (\w+)\n\{\n([^}]*)\};`)
	metalMember    = regexp.MustCompile(`(?m)^ +(.+) (\w+)((?:\[\d+\])*);$`)
	metalDimension = regexp.MustCompile(`\d+`)
	// SPIRV-Cross numbers the second and later declarations of a name.
	metalDuplicate = regexp.MustCompile(`_\d+$`)
)

func parseMetal(t *testing.T, text string) metalText {
	m := metalText{t, map[string][][]string{}}
	for _, match := range metalStruct.FindAllStringSubmatch(text, -1) {
		m.structs[match[1]] = metalMember.FindAllStringSubmatch(match[2], -1)
	}
	return m
}

// layOut applies the rules of C++ to a type, and visits each struct in it. Any type of Metal's own, such as float3,
// fails the test: it would need more alignment than Go gives it.
func (m metalText) layOut(typ string, visit func(translate.Layout)) (size, align int) {
	switch {
	case typ == "float" || typ == "int" || typ == "uint":
		return 4, 4
	case typ == "ulong" || strings.HasSuffix(typ, "*"):
		return 8, 8
	case m.structs[typ] == nil:
		m.t.Fatalf("device memory holds the Metal type %s", typ)
	}
	roundUp := func(n, unit int) int { return (n + unit - 1) / unit * unit }
	layout := translate.Layout{Name: metalDuplicate.ReplaceAllString(typ, "")}
	for _, member := range m.structs[typ] {
		size, align := m.layOut(member[1], visit)
		for _, dimension := range metalDimension.FindAllString(member[3], -1) {
			length, _ := strconv.Atoi(dimension)
			size *= length
		}
		offset := roundUp(layout.Size, align)
		layout.Fields = append(layout.Fields, translate.Field{Name: member[2], Offset: offset})
		layout.Size, layout.Align = offset+size, max(layout.Align, align)
	}
	layout.Size = roundUp(layout.Size, layout.Align)
	visit(layout)
	return layout.Size, layout.Align
}
