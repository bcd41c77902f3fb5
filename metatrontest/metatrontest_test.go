package metatrontest_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/metatrontest"
)

// witness is a test that notes its errors and does not fail.
type witness struct {
	testing.TB
	errors string
}

func (w *witness) Error(args ...any) { w.errors += fmt.Sprintln(args...) }

func saveBox(t *testing.T, red float64) {
	t.Helper()
	b := g.New()
	b.Place(g.Cube(), b.Material(g.Matte(red, 0.5, 0.5)))
	if err := b.Save("box.glb"); err != nil {
		t.Fatal(err)
	}
}

func TestCheckFailsUntilUpdatedAndAfterAChange(t *testing.T) {
	t.Chdir(t.TempDir())
	check := func(update, want string, flags ...string) {
		t.Helper()
		t.Setenv("METATRON_UPDATE", update)
		w := &witness{TB: t}
		metatrontest.Check(w, "box.glb", "new/box.exr", append(flags, "--size", "24x24", "--device", "cpu")...)
		if !strings.Contains(w.errors, want) || want == "" && w.errors != "" {
			t.Errorf("got %q, want %q", w.errors, want)
		}
	}
	saveBox(t, 0.5)
	check("", "does not exist")
	check("1", "")
	check("0", "", "--seed", "7")
	saveBox(t, 0.6)
	check("", "METATRON_UPDATE=1 go test -run '^"+t.Name()+"$'")
	check("", "", "--max-rmse", "0.5")
	check("failed", "")
	check("", "")
}

// TestSuiteRunsCasesAsSubtests starts itself again, to see a real test fail.
func TestSuiteRunsCasesAsSubtests(t *testing.T) {
	if flag.Arg(0) == "inner" {
		metatrontest.Suite(t, "suite.toml", "--device", "cpu")
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	saveBox(t, 0.5)
	suite := `defaults = {scene = "box.glb", size = "8x8", device = "vulkan:99"}
		case = [{name = "new one"}, {name = "old"}]`
	if err := os.WriteFile("suite.toml", []byte(suite), 0o666); err != nil {
		t.Fatal(err)
	}
	run := func(update, pattern string) (string, error) {
		t.Setenv("METATRON_UPDATE", update)
		out, err := exec.Command(self, "-test.v", "-test.artifacts", "-test.run", pattern, "inner").CombinedOutput()
		return string(out), err
	}
	if out, err := run("1", t.Name()+"/old"); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, _ := run("0", t.Name())
	for _, want := range []string{"FAIL: " + t.Name() + "/new_one", "PASS: " + t.Name() + "/old", "-run '^" + t.Name() + "$/^new_one$'"} {
		if !strings.Contains(out, want) {
			t.Errorf("the output lacks %q:\n%s", want, out)
		}
	}
	var kept []string
	err = filepath.WalkDir("_artifacts", func(_ string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			kept = append(kept, entry.Name())
		}
		return err
	})
	if files := strings.Join(kept, " "); err != nil || !strings.Contains(files, "new_one.result.exr report.html") {
		t.Errorf("the artifacts are %q, %v", files, err)
	}
}
