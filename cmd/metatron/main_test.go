package main

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"metatron": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("METATRON_CACHE", "off")
			b := g.New()
			b.Place(g.Cube(), b.Material(g.Plastic(0.8, 0.2, 0.1, 0.4)))
			b.Perspective(40, g.Translate(0, 0, 6), g.Name("front\x1b[2J"))
			return b.Save(env.WorkDir + "/box.glb")
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "fails": fails, "table": saveTable},
	})
}

// exits CODE PROGRAM ARG... runs a program that must end with the given code and one line of error.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit code %s", err, args[0])
	}
	if message := ts.ReadFile("stderr"); strings.Count(message, "\n") != 1 {
		ts.Fatalf("the error is not one line: %q", message)
	}
}

// fails PROGRAM ARG... runs a program that must end with the code of a failed comparison.
func fails(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec(args[0], args[1:]...); !errors.As(err, &exit) || exit.ExitCode() != exitFailed {
		ts.Fatalf("got %v, want exit code %d", err, exitFailed)
	}
}

func TestASuitesProgressNamesTheCaseAndTimesItAlone(t *testing.T) {
	var log strings.Builder
	p, clock := newProgress(&log), time.Unix(1, 0)
	p.now = func() time.Time { return clock }
	for i, seconds := range []int{1, 1, 1, 1, 200} {
		update := p.ofCase(i, 6, "chair\n")
		for second := range min(seconds, 40) {
			update(float64(second) / float64(seconds))
			clock = clock.Add(time.Second)
		}
	}
	if want := "metatron: case 5 of 6, chair: 13% done, 2m54s left in this case\n"; log.String() != want {
		t.Errorf("got %q, want %q", log.String(), want)
	}
}

func TestProgressInALogIsRareAndGivesTheTimeLeft(t *testing.T) {
	var log strings.Builder
	p, clock := newProgress(&log), time.Unix(1, 0)
	p.now = func() time.Time { return clock }
	for second := range 81 {
		p.update(float64(second) / 80)
		clock = clock.Add(time.Second)
	}
	if want := "metatron: 38% done, 50s left\nmetatron: 75% done, 20s left\n"; log.String() != want {
		t.Errorf("got %q, want %q", log.String(), want)
	}
}
