package color

import (
	"testing"

	"github.com/metatron-render/metatron/internal/base/xform"
)

func TestFromRec709(t *testing.T) {
	white, red := xform.Vector{1, 1, 1}, xform.Vector{1, 0, 0}
	for _, test := range []struct {
		space     string
		rgb, want xform.Vector
	}{
		{"", red, red},
		{"rec2020", white, white},
		{"rec2020", red, xform.Vector{0.6274, 0.0691, 0.0164}},
		{"acescg", white, white},
		{"xyz", white, xform.Vector{0.9505, 1, 1.0891}},
		{"xyz", red, xform.Vector{0.4124, 0.2126, 0.0193}},
	} {
		got := FromRec709(test.space, 0).Direction(test.rgb)
		if near := got.Sub(test.want).Length() < 2e-4; !near {
			t.Errorf("%v in %q is %v, want %v", test.rgb, test.space, got, test.want)
		}
	}
}
