package batch

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/load/view"
	"github.com/metatron-render/metatron/internal/output/tev"
)

// report is the end of an attempt at a job or a shard.
type report struct {
	Outcome
	Receipt *receipt `json:"receipt,omitempty"`
}

func failure(err error) report { return report{Outcome: Outcome{Error: err.Error()}} }

// worker renders one job after another, in a batch or in a Slurm task.
type worker struct {
	auditor  *auditor
	progress func(done float64)
	notice   func(line string)

	renderer metatron.Renderer
	meter    outfile.SequenceMeter
	only     string // the selection that the renderer holds, if it has read no other of that file
}

func (w *worker) render(ctx context.Context, j *job) (r report) {
	start, options := time.Now(), j.shot.Options
	defer memory.Cap(options.MaxMemory)() // for writing too
	options.Progress = w.progress
	options.Warn = func(message string) {
		r.Warnings = append(r.Warnings, message)
		w.notice("warning: " + message)
	}
	if warning := j.shot.Ignored(); warning != "" {
		options.Warn(warning)
	}
	var hinter outfile.Hinter
	hinter.Listen(&j.shot, &options)
	img, err := w.trace(ctx, j, options)
	if err == nil {
		err = outfile.Check(&j.shot.Outputs, img.Inputs...) // only now are the textures known
	}
	if err == nil {
		err = w.expose(ctx, j, img, options.Warn)
	}
	if err == nil {
		err = outfile.Write(ctx, &j.shot.Outputs, img)
	}
	if err != nil {
		r.Error = err.Error()
		return r
	}
	if hint := hinter.Hint(&j.shot.Outputs, img); hint != "" {
		options.Warn(j.name + ": " + hint)
	}
	r.Stats, r.Receipt = new(img.Stats), w.auditor.issue(j, w.auditor.inputs(img.Inputs, start))
	return r
}

// expose meters a job's pictures if they would be blown out.
func (w *worker) expose(ctx context.Context, j *job, img *metatron.Image, warn func(string)) error {
	if j.shot.First == nil {
		if warning := outfile.MeterIfBlownOut(&j.shot.Outputs, img); warning != "" {
			warn(j.name + ": " + warning)
		}
		return nil
	}
	warning, err := w.meter.Expose(ctx, &w.renderer, &j.shot, nil)
	if j.metered = warning != ""; j.metered {
		warn(j.shot.Scene + ": " + warning)
	}
	return err
}

func (w *worker) trace(ctx context.Context, j *job, options metatron.Options) (*metatron.Image, error) {
	if err := w.forgetOthers(&j.shot); err != nil {
		return nil, err
	}
	if addresses := j.settings.Values("preview"); len(addresses) > 0 {
		viewer, err := tev.NewViewer(addresses[len(addresses)-1], j.name, func(message string) { w.notice("warning: " + message) })
		if err != nil {
			return nil, err
		}
		defer viewer.Close()
		options.Preview = func(img *metatron.Image) { viewer.Show(img.Width, img.Height, img.Rec709()) }
	}
	return w.renderer.Render(ctx, j.shot.Scene, options)
}

// expect lets the renderer prepare the next frame while it traces this one. Another scene is not loaded
// ahead, so that a batch needs no more memory than its largest scene.
func (w *worker) expect(now, next *request.Shot) {
	if next.Frame > now.Frame && selection(next) == selection(now) {
		w.renderer.Hint(next.Scene, next.Options)
	}
}

// selection is all that decides which of a scene's files are read.
func selection(shot *request.Shot) string {
	o := &shot.Options
	return fmt.Sprintln(shot.Scene, o.Scene, o.Variant, o.Animation, o.Time != nil, strconv.Quote(view.JoinNodes(o.Hide)))
}

// forgetOthers unloads the scene before a shot that records a hash of its inputs, if those would include
// the files of another variant. A checkpoint or shard must not depend on which jobs came before it.
func (w *worker) forgetOthers(shot *request.Shot) error {
	o := &shot.Options
	switch wanted := selection(shot); {
	case wanted == w.only:
	case o.Checkpoint != "" || o.Shard.Count > 0:
		w.only = wanted
		return w.renderer.Close()
	default:
		w.only = ""
	}
	return nil
}
