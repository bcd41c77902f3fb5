//go:build unix

package suite

import (
	"image"
	"image/color"
	"net/url"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/files"
)

func TestPageInChromium(t *testing.T) {
	file := filepath.Join(t.TempDir(), "report.html")
	if err := files.Write(files.Output{Path: file, Write: sampleReport().WriteHTML}); err != nil {
		t.Fatal(err)
	}
	b := openBrowser(t, (&url.URL{Scheme: "file", Path: file}).String())

	var names []string
	b.eval(`[...document.querySelectorAll("h1, h2")].map(h => h.textContent)`, &names)
	if want := []string{markup, markup, `nul\x00 esc\x1b[2J \xff \uffff`, "late", "fine"}; !slices.Equal(names, want) {
		t.Errorf("the headings are %q, want %q", names, want)
	}
	for _, claim := range []string{
		`window.ran === undefined && document.scripts.length == 1`,
		`document.images.length == 5 && [...document.images].every(i => i.naturalWidth == 16 && i.src.startsWith("data:"))`,
		`document.querySelectorAll("details[open]").length == 2`,
		`document.documentElement.scrollWidth <= innerWidth`,
	} {
		var holds bool
		if b.eval(claim, &holds); !holds {
			t.Errorf("false: %s", claim)
		}
	}

	var box struct{ X, Y, Width, Height float64 }
	b.eval(`document.querySelector(".wipe input").getBoundingClientRect().toJSON()`, &box)
	at := func(share float64) image.Point { return image.Pt(int(box.X+share*box.Width), int(box.Y+box.Height/4)) }
	for i, split := range []float64{0.5, 0.85, 0.2} {
		if i > 0 {
			b.drag(at(0.5), at(split))
		}
		screen := b.screenshot()
		shown := func(p image.Point) color.Color { return color.NRGBAModel.Convert(screen.At(p.X, p.Y)) }
		if left, right := shown(at(split-0.03)), shown(at(split+0.03)); left != red || right != blue {
			t.Errorf("the slider at %v has %v on its left and %v on its right, want the reference and the result", split, left, right)
		}
	}

	for _, event := range b.events {
		if event.Method == "Log.entryAdded" || event.Method == "Runtime.exceptionThrown" {
			t.Errorf("the browser complains: %s", event.Params)
		}
	}
}
