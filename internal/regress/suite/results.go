package suite

import (
	"context"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

// rendered is the result of a test, at its full size.
type rendered struct {
	image   *metatron.Image
	heatMap image.Image // nil if there is no reference of the same size
}

// resultPaths returns where a case that fails leaves its image, in the reference's format, and its heat map.
func (r *Runner) resultPaths(c *Case) (result, heatMap string) {
	stem := filepath.Join(r.Results, fileName(c.Name))
	return stem + ".result" + filepath.Ext(c.Reference), stem + ".diff.png"
}

// keep saves what a failed case rendered. If it cannot, it only warns, so as not to hide the verdict.
func (r *Runner) keep(ctx context.Context, c *Case, render *rendered, o *Outcome) {
	if r.Results == "" {
		return
	}
	note := func(path string, err error) {
		if err != nil {
			o.Warnings = append(o.Warnings, err.Error())
		} else {
			o.Kept = append(o.Kept, path)
		}
	}
	if err := os.MkdirAll(r.Results, 0o777); err != nil {
		note(r.Results, err)
		return
	}
	result, heatMap := r.resultPaths(c)
	note(result, outfile.Write(ctx, c.outputs(result), render.image))
	if render.heatMap != nil {
		note(heatMap, files.Write(files.Output{Path: heatMap, Write: func(w io.Writer) error { return png.Encode(w, render.heatMap) }}))
	}
}

// forget removes what an earlier run kept of a case, so that the folder shows only what fails now.
func (r *Runner) forget(c *Case) {
	if r.Results != "" {
		result, heatMap := r.resultPaths(c)
		_, _ = os.Remove(result), os.Remove(heatMap) // there is usually nothing
	}
}
