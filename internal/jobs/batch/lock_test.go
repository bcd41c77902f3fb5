package batch

import (
	"errors"
	"strings"
	"testing"

	"github.com/metatron-render/metatron"
)

func TestOneBatchAtATimeRunsInAFolder(t *testing.T) {
	project(t)
	const jobs = "[[job]]\nscene = 'box.glb'"
	first, err := plan(t, jobs, Options{})
	must(t, err)
	second, err := plan(t, jobs, Options{})
	must(t, err)

	var refusal error
	_, err = first.Run(t.Context(), listener(func(Result) { _, refusal = second.Run(t.Context(), deaf) }))
	must(t, err)
	if !errors.Is(refusal, metatron.ErrStorage) || !strings.Contains(refusal.Error(), "jobs.out is locked, because another batch") {
		t.Errorf("a second batch beside the first gives %v", refusal)
	}
	if got := statuses(render(t, jobs, Options{})); got != "skipped" {
		t.Errorf("after the first batch, the job is %s, want skipped", got)
	}
}
