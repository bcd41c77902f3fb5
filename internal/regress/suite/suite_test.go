package suite

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// readSuite reads a suite in a new working directory with three empty scenes.
func readSuite(t *testing.T, text string) ([]*Case, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	const empty = `{"asset": {"version": "2.0"}}`
	for file, text := range map[string]string{"a.gltf": empty, "b.gltf": empty, "more/a.gltf": empty, "suite.toml": text} {
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return Read("suite.toml")
}

func TestEachCaseGetsAReferenceInsideTheFolder(t *testing.T) {
	cases, err := readSuite(t, `case = [{scene = "**/*.gltf"}, {scene = "a.gltf", name = "../größe 1.5", frames = "9-10"}]`)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range cases {
		got = append(got, strings.TrimPrefix(filepath.ToSlash(c.Reference), "references/"))
	}
	if want := []string{"a.exr", "b.exr", "more_a.exr", "_._größe_1.5_0009.exr", "_._größe_1.5_0010.exr"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestABadSuiteIsRefusedWithItsLine(t *testing.T) {
	const second = "[[case]]\nscene = 'a.gltf'\n[[case]]\nscene = 'b.gltf'\n"
	for keys, want := range map[string]string{
		`max-flp = 1`:                             `suite.toml:5: unknown key "max-flp"; did you mean "max-flip"?`,
		`max-flip = -1`:                           `suite.toml:5: max-flip: want a number that is not negative`,
		`min-psnr = nan`:                          `suite.toml:5: min-psnr: want a number`,
		`reference-spp = 1.5`:                     `suite.toml:5: reference-spp: want a whole number`,
		`reference = "b.jpg"`:                     `suite.toml:5: reference: "b.jpg" must end in .exr or .png`,
		`reference = "b.png"`:                     `suite.toml:3: a PNG holds no variance`,
		`spp = 1`:                                 `suite.toml:3: one sample has no variance`,
		`flags = "-o b.exr"`:                      `suite.toml:3: output has no meaning in a test`,
		`aov = "depth"`:                           `suite.toml:3: aov has no meaning in a test`,
		`device = "gpu"`:                          `suite.toml:3: unknown device "gpu"`,
		`name = "A"`:                              `suite.toml:3: the name "A" is taken by "a" at suite.toml:1`,
		`reference = 'more\..\references\a.exr'`:  `is taken by "a" at suite.toml:1; put {name} in it`,
		"frames = '0-1'\nreference = 'frame.exr'": `suite.toml:3: the reference "frame.exr" is taken by "b_0000"`,
	} {
		if _, err := readSuite(t, second+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestExactlySelectsOneCase(t *testing.T) {
	var cases []*Case
	for _, name := range []string{"a", "aa", "a.", "(a", "a\n\x00", "a\xff", markup} {
		cases = append(cases, &Case{Name: name})
	}
	for _, c := range cases {
		if chosen, err := Select(cases, Exactly(c.Name)); err != nil || len(chosen) != 1 || chosen[0] != c {
			t.Errorf("%q: got %d cases, %v", c.Name, len(chosen), err)
		}
	}
}

func TestPicturesShareOneExposure(t *testing.T) {
	cases, err := readSuite(t, `case = [{scene = "a.gltf", size = "4x4", env = "500,500,500", exposure = "auto", device = "cpu"}]`)
	if err != nil {
		t.Fatal(err)
	}
	runner := Runner{Update: true, Commands: func(*Case) (_, _ string) { return }}
	defer func() { _ = runner.Close() }()
	if outcome := runner.Run(t.Context(), cases[0]); outcome.Status != Updated {
		t.Fatal(outcome)
	}
	runner.Update, cases[0].Shot.Options.EnvironmentIntensity = false, 2
	outcome := runner.Run(t.Context(), cases[0])
	if outcome.Status != Failed {
		t.Fatal(outcome)
	}
	green := func(file []byte) uint32 {
		picture, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		_, g, _, _ := picture.At(0, 0).RGBA()
		return g >> 8
	}
	if before, after := green(outcome.Pictures.Reference), green(outcome.Pictures.Result); after < before+20 || after > 240 {
		t.Errorf("twice the light takes the picture from %d to %d, want it brighter and not white", before, after)
	}
}
