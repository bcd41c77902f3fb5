package batch

import (
	"os"
	"testing"
)

// Another release renders everything again by design, so the test takes the name of the one that wrote the state.
func TestReleasedStateStillShowsWhatIsUpToDate(t *testing.T) {
	folder, actual := t.TempDir(), release
	must(t, os.CopyFS(folder, os.DirFS("../../../testdata/release-0.1.0")))
	t.Chdir(folder)
	release = func() string { return "0.1.0 (devel)" }
	t.Cleanup(func() { release = actual })

	must(t, os.Remove("jobs.out/slide_0001.png"))
	b, err := Plan([]string{"jobs.toml"}, Options{})
	must(t, err)
	summary, err := b.Run(t.Context(), deaf)
	must(t, err)
	if summary.Skipped != 8 || summary.Rendered != 1 {
		t.Errorf("with one of 9 images deleted, the jobs are %s", statuses(summary))
	}
}
