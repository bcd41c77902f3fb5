package batch

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// movie is the consecutive jobs of a sequence that has a GIF or an APNG among its outputs.
type movie struct{ first, count int }

func isPNG(path string) bool { return request.FormatOf(path) == ".png" }

// lacksFrames reports whether a sequence's outputs have a movie, but not the PNG files to make it from.
func lacksFrames(outputs []string) bool {
	return slices.ContainsFunc(outputs, request.IsMovie) && !slices.ContainsFunc(outputs, isPNG)
}

// joinMovies reads the frames back from the disk, so that those of skipped jobs and of other machines are used too.
func (r *run) joinMovies(ctx context.Context) error {
	for _, m := range r.movies {
		jobs, outputs := r.jobs[m.first:][:m.count], &r.jobs[m.first].shot.Outputs
		if slices.ContainsFunc(r.summary.Jobs[m.first:][:m.count], func(result Result) bool { return result.Status == Failed }) {
			r.observer.Notice(fmt.Sprintf("warning: %s was not written, as a frame has failed", strings.Join(outputs.Movies, ", ")))
			continue
		}
		release := memory.Cap(jobs[0].shot.Options.MaxMemory)
		err := outfile.WriteMovies(ctx, outputs, m.count, func(frame int) ([]byte, error) {
			images := jobs[frame].shot.Outputs.Images
			return files.ReadFile(images[slices.IndexFunc(images, isPNG)])
		})
		release()
		if err != nil {
			return err
		}
		r.summary.Movies = append(r.summary.Movies, outputs.Movies...)
	}
	return nil
}
