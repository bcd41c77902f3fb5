package suite

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strconv"

	"github.com/metatron-render/metatron"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// mostOpen is how many failures are open when the page loads. The others cost the browser little until they are.
const mostOpen = 20

// WriteHTML writes the report as one page that needs no other file, with the failures first.
func (r *Report) WriteHTML(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{"printable": printable, "source": source, "anchor": fileName}).Parse(pageSource)
	if err != nil {
		return err
	}
	outcomes := slices.SortedStableFunc(slices.Values(r.Outcomes), func(a, b *Outcome) int {
		return slices.Index(byUrgency, a.Status) - slices.Index(byUrgency, b.Status)
	})
	var counts []Figure
	for _, status := range byUrgency {
		if n := r.Count(status); n > 0 {
			counts = append(counts, Figure{string(status), strconv.Itoa(n)})
		}
	}
	// The page's policy lets only the script with this hash run.
	hash := sha256.Sum256([]byte(pageScript))
	return page.Execute(w, map[string]any{
		"Suite": r.Suite, "Summary": r.Summary(), "Outcomes": outcomes, "Version": metatron.Release(),
		"Counts": counts, "Leftovers": r.Leftovers(), "MostOpen": mostOpen,
		"Style": template.CSS(pageStyle), "Script": template.JS(pageScript), "Hash": base64.StdEncoding.EncodeToString(hash[:]),
	})
}

// source returns a whole attribute, since in a value the template would escape every plus sign.
func source(png []byte) template.HTMLAttr {
	return template.HTMLAttr(`src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(png) + `"`)
}
