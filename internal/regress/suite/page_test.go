//go:build unix

package suite

import (
	"fmt"
	"image"
	"image/color"
	"net/url"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/output/inspect"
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
		b.await(claim)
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

	t.Run("a thousand cases", func(t *testing.T) {
		b.t = t
		checkControls(b)
	})
	for _, event := range b.events {
		if event.Method == "Log.entryAdded" || event.Method == "Runtime.exceptionThrown" {
			t.Errorf("the browser complains: %s", event.Params)
		}
	}
}

// checkControls uses the search, the filters, the links and the copy buttons of a large report.
func checkControls(b *browser) {
	report := &Report{Suite: "large.toml", Unused: []string{markup}}
	failure := sampleReport().Outcomes[1]
	for i := range 1000 {
		o := *failure
		o.Name, o.Status = fmt.Sprintf("größe %03d", i), []Status{Failed, Passed, Passed, Cached}[i%4]
		if i == 8 {
			o.Parts = []ChangedPart{{Surfaces: []inspect.Surface{{NodeName: "Armrest"}}}}
		}
		report.Outcomes = append(report.Outcomes, &o)
	}
	file := filepath.Join(b.t.TempDir(), "large.html")
	b.check(files.Write(files.Output{Path: file, Write: report.WriteHTML}))
	b.navigate((&url.URL{Scheme: "file", Path: file}).String())

	shows := func(n int) {
		b.t.Helper()
		b.await(fmt.Sprintf(`[...document.querySelectorAll("main > details")].filter(d => d.checkVisibility()).length == %d &&
			document.getElementById("shown").textContent == "%[1]d of 1000 shown"`, n))
	}
	shows(1000)
	// What keeps it quick: few cases are open, and the others have loaded no picture.
	b.await(`document.querySelectorAll("details[open]").length == 20 && document.querySelectorAll(".wipe:not([hidden])").length == 20`)
	b.await(`[...document.querySelectorAll("details:not([open]) img")].every(i => i.loading == "lazy" || !i.src)`)

	b.click(".legend summary")
	b.await(`document.querySelector(".legend .ramp").checkVisibility()`)
	b.click(".legend summary")
	b.click(".filters .passed")
	shows(500)
	b.click("#search")
	b.call("Input.insertText", params{"text": "GRÖßE 00"}, new(any))
	shows(14) // 003, 004, 007, 008 and the ten hundreds
	b.call("Input.insertText", params{"text": " armrest"}, new(any))
	shows(1)

	b.call("Browser.grantPermissions", params{"permissions": []string{"clipboardReadWrite", "clipboardSanitizedWrite"}}, new(any))
	b.click("#case-größe_008 .copy")
	b.await(`document.querySelector("#case-größe_008 .copy").textContent == "Copied"`)
	var copied string
	if b.eval(`navigator.clipboard.readText()`, &copied); copied != report.Outcomes[8].Replay {
		b.t.Errorf("the clipboard holds %q, want %q", copied, report.Outcomes[8].Replay)
	}

	b.click("#case-größe_008 .link")
	b.await(`document.querySelector(":target h2")?.textContent == "größe 008"`)
	b.eval(`location.hash = "case-größe_901"`, new(any)) // which the filters hide
	shows(1000)
	b.await(`(d => d.open && d.querySelector(".wipe").checkVisibility() && Math.abs(d.getBoundingClientRect().top - 200) < 200)(document.querySelector(":target"))`)
}
