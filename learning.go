package metatron

import (
	"cmp"
	"context"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/learn"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/output/record"
)

// The values of [Options.Learning].
const (
	learnIfItPays = "auto"
	learnAlways   = "on"
	learnNever    = "off"
)

// learns reports whether a job has a pilot render.
func (o *Options) learns(job *path.Job) bool {
	if o.TimeLimit > 0 { // the samples that it will reach are not known yet
		return o.learnsAt(job, min(o.Samples, DefaultOptions().Samples))
	}
	return o.learnsAt(job, o.Samples)
}

func (o *Options) learnsAt(job *path.Job, samples int) bool {
	if cmp.Or(o.Learning, learnIfItPays) == learnIfItPays {
		return job.MaxDepth > 0 && learn.Pays(job.Width, job.Height, samples)
	}
	return job.MaxDepth > 0 && o.Learning == learnAlways
}

// learn gives the task's job its guide, if it is to have one and has samples left to take.
func (t *tracing) learn(ctx context.Context, frame backend.Frame) (err error) {
	job := *t.task.Job
	if fewest, _ := t.task.Begun(); !job.Features.Has(feature.Learning) || !job.Guide.Empty() || fewest >= t.task.Samples {
		return nil
	}
	split := !t.task.Adaptive() // adaptive sampling already gives noisy pixels more
	if job.Guide, err = learn.Guide(ctx, frame, &job, split, t.options.Threads); err != nil {
		return err
	}
	t.task.Job = &job
	return nil
}

// recordLearning notes the option that repeats an image, if the samples that it reached within its time limit
// would have decided otherwise.
func (t *tracing) recordLearning(settings record.Settings, samples int) {
	switch learned, would := t.task.Job.Features.Has(feature.Learning), t.options.learnsAt(t.task.Job, samples); {
	case learned && !would:
		settings[record.Learning] = learnAlways
	case would && !learned:
		settings[record.Learning] = learnNever
	}
}
