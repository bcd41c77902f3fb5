package volume

import (
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

func TestTintKeepsColoursAndWhiteExactly(t *testing.T) {
	if white := vec.Splat3(1); NewTint(white) != 0 || Tint(0).RGB() != white {
		t.Errorf("white is %#x, and the zero tint is %v", NewTint(white), Tint(0).RGB())
	}
	for i := range 256 {
		c := float32(i) / 255
		want := vec.V3(c, 1-c, c*c)
		if got := NewTint(want).RGB(); !(got.Sub(want).Abs().Greatest() <= 1e-3) {
			t.Errorf("%v comes back as %v", want, got)
		}
	}
}
