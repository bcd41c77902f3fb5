package suite

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/tools/testenv"
)

const markup = `"it's" </h2><script>window.ran = true</script><img src=x onerror="window.ran = true"> ]]> &amp;`

var red, blue = color.NRGBA{255, 0, 0, 255}, color.NRGBA{0, 0, 255, 255}

func flat(c color.Color, width, height int) image.Image {
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	draw.Draw(picture, picture.Bounds(), image.NewUniform(c), image.Point{}, draw.Src)
	return picture
}

func sampleReport() *Report {
	picture := func(c color.Color) []byte { return new(gallery).encode(flat(c, 16, 9), Failed) }
	return &Report{Suite: markup, Outcomes: []*Outcome{
		{Name: "fine", Status: Passed, Duration: time.Second},
		{
			Name: markup, Scene: markup, Reference: markup, Status: Failed, Message: markup, Duration: time.Second / 4,
			Warnings: []string{markup}, Kept: []string{markup}, Figures: []Figure{{"Device", markup}},
			Replay: Command("metatron", markup), Update: Command("metatron", markup),
			Pictures: Pictures{picture(red), picture(blue), picture(color.Black)},
		},
		{Name: "nul\x00 esc\x1b[2J \xff \uffff", Status: Broken, Message: "two\nlines"},
		{Name: "late", Status: Skipped},
	}}
}

func TestJUnitKeepsAnyNameAndCountsEachStatus(t *testing.T) {
	var file bytes.Buffer
	if err := sampleReport().WriteJUnit(&file); err != nil {
		t.Fatal(err)
	}
	var got junitSuites
	if err := xml.Unmarshal(file.Bytes(), &got); err != nil {
		t.Fatalf("%v in\n%s", err, &file)
	}
	want := junitCounts{Name: markup, Tests: 4, Failures: 1, Errors: 1}
	if got.junitCounts != want || got.Suite.junitCounts != want || got.Suite.Skipped != 1 || got.Time != "1.250" || got.Suite.Time != got.Time {
		t.Errorf("got %+v, want %+v with 1 skipped, in 1.250 s", got, want)
	}
	if root, _, _ := strings.Cut(file.String(), "<testsuite "); strings.Contains(root, "skipped=") {
		t.Errorf("junit-10.xsd allows no skipped in %s", root)
	}
	cases := got.Suite.Cases
	if c := cases[0]; c.Failure != nil || c.Error != nil || c.Skipped != nil {
		t.Errorf("the case that passed has a problem: %+v", c)
	}
	if c := cases[1]; c.Name != markup || c.Failure.Message != markup || !strings.Contains(c.Failure.Details, "replay:") {
		t.Errorf("the failure is %q, %+v", c.Name, c.Failure)
	}
	if c := cases[2]; c.Name != `nul\x00 esc\x1b[2J \xff \uffff` || c.Error.Message != `two\nlines` {
		t.Errorf("the error is %q, %+v", c.Name, c.Error)
	}
}

func TestAShellSplitsACommandIntoItsWords(t *testing.T) {
	words := []string{"plain", "", "two words", markup, "$HOME `id` $(id) !! * ~ \\", "a\nb\x1b1'\xff", "größe", "=x"}
	script := Command(append([]string{"printf", `%s\0`}, words...)...)
	if printable(script) != script {
		t.Errorf("%q has control characters", script)
	}
	out, err := exec.Command(testenv.Tool(t, "bash"), "-c", script).Output()
	if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v; want %q", got, err, words)
	}
}

func TestOnlyTheFirstFailuresKeepLargePictures(t *testing.T) {
	for _, c := range []struct {
		gallery gallery
		status  Status
		want    image.Point
	}{
		{gallery{}, Passed, image.Pt(384, 200)},
		{gallery{cases: 100}, Passed, image.Pt(192, 100)},
		{gallery{cases: 1000}, Failed, image.Pt(768, 400)},
		{gallery{cases: 1000, spent: fullSizeBudget + 1}, Failed, image.Pt(64, 33)},
	} {
		got, err := png.DecodeConfig(bytes.NewReader(c.gallery.encode(flat(red, 768, 400), c.status)))
		if err != nil || image.Pt(got.Width, got.Height) != c.want {
			t.Errorf("%+v: got %dx%d, %v", c, got.Width, got.Height, err)
		}
	}
}
