package batch

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// listener passes on results, and ignores the rest.
type listener func(Result)

func (listener) Progress(float64)   {}
func (listener) Notice(string)      {}
func (l listener) Settled(r Result) { l(r) }

var deaf = listener(func(Result) {})

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t testing.TB, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

func paint(t testing.TB, c color.Color) {
	t.Helper()
	must(t, writeFile("paint.png", func(w io.Writer) error {
		return png.Encode(w, &image.Paletted{Pix: []byte{0}, Stride: 1, Rect: image.Rect(0, 0, 1, 1), Palette: color.Palette{c}})
	}))
}

// project makes a working directory with car.glb, which has four cameras and a variant with the texture
// paint.png, and box.glb, which has neither.
func project(t testing.TB) {
	t.Helper()
	t.Chdir(t.TempDir())
	box := g.New()
	box.Place(g.Cube(), box.Material(g.Matte(0.8, 0.1, 0.1)))
	must(t, box.Save("box.glb"))

	car := g.New()
	texture := car.Add("textures", g.Object{"source": car.Add("images", g.Object{"uri": "paint.png"})})
	painted := car.Material(g.PBR(g.Object{"baseColorTexture": g.Object{"index": texture}}))
	mapping := g.Extension("KHR_materials_variants", g.Object{"mappings": []g.Object{{"material": painted, "variants": []int{0}}}})
	car.Node(g.Object{"mesh": car.Add("meshes", g.Object{"primitives": []g.Object{car.Primitive(g.Cube(), car.Material()).With(mapping)}})})
	car.Root = g.Extension("KHR_materials_variants", g.Object{"variants": []g.Object{{"name": "red/#1"}}})
	for i, name := range []string{"3", "side", "Side", "../up"} {
		car.Perspective(40, g.Translate(float64(i)/2, 0, 6), g.Name(name))
	}
	must(t, car.Save("car.glb"))
	paint(t, color.White)
}

func plan(t testing.TB, jobs string, options Options) (*Batch, error) {
	t.Helper()
	write(t, "jobs.toml", "[defaults]\nsize = '8x6'\nspp = 1\ndevice = 'cpu'\nenv = '1,1,1'\n"+jobs)
	return Plan([]string{"jobs.toml"}, options)
}

func render(t testing.TB, jobs string, options Options) *Summary {
	t.Helper()
	b, err := plan(t, jobs, options)
	must(t, err)
	summary, err := b.Run(t.Context(), deaf)
	must(t, err)
	return summary
}

func statuses(s *Summary) string {
	var all []string
	for _, job := range s.Jobs {
		all = append(all, string(job.Status))
	}
	return strings.Join(all, " ")
}

func TestListsMultiplyOutIntoNames(t *testing.T) {
	project(t)
	for keys, want := range map[string]string{
		"scene = '*.glb'": "jobs.out/box.png jobs.out/car.png",
		"scene = 'box.glb'\ncamera = 'all'\naov = 'depth'": "jobs.out/box.exr",
		"scene = 'car.glb'\ncamera = 'all'":                "jobs.out/car_3.png jobs.out/car_side-1.png jobs.out/car_Side-2.png jobs.out/car_.._up.png",
		"scene = 'box.glb'\nname = 'b'\nturntable = 2":     "jobs.out/b_0000.png jobs.out/b_0001.png",
		"scene = 'car.glb'\ncamera = [0, 1]\nvariant = ['', 'all']\nframes = 7\noutput = '{variant}/{scene}-{camera}-##.exr'": "default/car-0-07.exr default/car-1-07.exr red__1/car-0-07.exr red__1/car-1-07.exr",
	} {
		b, err := plan(t, "[[job]]\n"+keys, Options{})
		must(t, err)
		var got []string
		for _, j := range b.jobs {
			got = append(got, j.written()...)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", keys, got, want)
		}
	}
}

func TestAllRendersEveryCameraWhateverItIsCalled(t *testing.T) {
	project(t)
	seen := map[string]bool{}
	for _, job := range render(t, "[[job]]\nscene = 'car.glb'\ncamera = 'all'", Options{}).Jobs {
		picture, err := readPicture(&request.Shot{Outputs: request.Outputs{Images: job.Outputs}})
		must(t, err)
		seen[fmt.Sprint(picture)] = true
	}
	if len(seen) != 4 {
		t.Errorf("four cameras gave %d pictures", len(seen))
	}
}

func TestABadPlanIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	project(t)
	write(t, "old.png", "")
	must(t, errors.Join(os.Link("old.png", "hard.png"), os.Symlink("new.png", "soft.png"), os.Symlink(".", "here"), os.Symlink("loop", "loop")))
	two := func(a, b string) string {
		return fmt.Sprintf("output = %q\n[[job]]\nscene = 'car.glb'\noutput = %q", a, b)
	}
	for keys, want := range map[string]string{
		two("loop/a.png", "loop/a.png"):       `both job "box" (jobs.toml:6) and job "car" (jobs.toml:9) would write it`,
		two("é.png", "E\u0301.PNG"):           "can be the same file",
		two("old.png", "hard.png"):            "can be the same file",
		two("new.png", "soft.png"):            "can be the same file",
		two("sub/a.png", "here/sub/a.png"):    "can be the same file",
		"camera = [0, 1]\noutput = 'a.png'":   "use {camera}",
		"stats = 'jobs.out/summary.json'":     "and the summary would write it",
		"stats = 'jobs.toml'":                 "would overwrite this input",
		"env = 'sky.exr'\noutput = 'sky.exr'": "would overwrite this input",
		"output = '{cam}.png'":                "jobs.toml:6: output: unknown placeholder {cam}",
		"output = 'a.bmp'":                    "must end in .exr, .png, .jpg, .gif or .apng",
		"shards = 0":                          "jobs.toml:8: shards: want a whole number",
		"shards = 2\ntime-limit = 1":          "shards cannot be combined",
	} {
		if _, err := plan(t, "[[job]]\nscene = 'box.glb'\n"+keys, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", keys, err, want)
		}
	}
}

func TestOnlyWhatHasChangedIsRenderedAgain(t *testing.T) {
	project(t)
	const jobs = "[[job]]\nscene = 'box.glb'\noutput = ['box.png', 'sky.exr']\n[[job]]\nscene = 'car.glb'\nvariant = 'all'\nenv = 'map.exr'"
	var options Options
	render(t, "[[job]]\nscene = 'box.glb'\noutput = 'map.exr'", options)
	const state = "jobs.out/.metatron-state.json"
	for _, step := range []struct {
		name   string
		change func()
		want   string
	}{
		{"the first run", func() {}, "rendered rendered"},
		{"nothing", func() {}, "skipped skipped"},
		{"a texture written again", func() { paint(t, color.White) }, "skipped skipped"},
		{"a texture", func() { paint(t, color.Black) }, "skipped rendered"},
		{"the environment", func() { render(t, "[[job]]\nscene = 'car.glb'\noutput = 'map.exr'", options) }, "skipped rendered"},
		{"a second output deleted", func() { must(t, os.Remove("sky.exr")) }, "rendered skipped"},
		{"an output edited", func() { write(t, "box.png", "x") }, "rendered skipped"},
		{"the threads", func() { options.Settings = request.Settings{{Flag: "threads", Value: "1"}} }, "skipped skipped"},
		{"the exposure", func() { options.Settings = request.Settings{{Flag: "exposure", Value: "1"}} }, "rendered rendered"},
		{"the project's place", func() {
			moved := t.TempDir()
			must(t, os.CopyFS(moved, os.DirFS(".")))
			t.Chdir(moved)
		}, "skipped skipped"},
		{"a torn state", func() { must(t, os.Truncate(state, 100)) }, "rendered rendered"},
		{"a hollow state", func() { write(t, state, `{"version":1,"receipts":{"../box.png":null}}`) }, "rendered rendered"},
		{"a later state", func() {
			s := readState(state)
			s.Version++
			must(t, writeJSON(state, s))
		}, "rendered rendered"},
		{"the release", func() {
			earlier := release
			release = func() string { return "next" }
			t.Cleanup(func() { release = earlier })
		}, "rendered rendered"},
		{"force", func() { options.Force = true }, "rendered rendered"},
	} {
		step.change()
		if got := statuses(render(t, jobs, options)); got != step.want {
			t.Errorf("after %s: got %s, want %s", step.name, got, step.want)
		}
	}
}

func TestAnInputWrittenDuringTheRenderGetsNoReceipt(t *testing.T) {
	project(t)
	info, err := os.Stat("paint.png")
	must(t, err)
	a, files := newAuditor("."), []string{"paint.png"}
	if during, before := a.inputs(files, info.ModTime().Add(-1)), a.inputs(files, info.ModTime()); during != nil || len(before) != 1 {
		t.Errorf("got %v and %v", during, before)
	}
}

func TestJobsOfOneSceneRunTogether(t *testing.T) {
	project(t)
	b, err := plan(t, "[[job]]\nscene = '*.glb'\nname = 'a'\n[[job]]\nscene = '*.glb'\nname = 'b'\nenv = 'none'\n[[job]]\nscene = '*.glb'\nname = 'c'", Options{})
	must(t, err)
	var order []string
	_, err = b.Run(t.Context(), listener(func(r Result) { order = append(order, r.Name) }))
	must(t, err)
	if diff := cmp.Diff([]string{"a_box", "c_box", "b_box", "a_car", "c_car", "b_car"}, order); diff != "" {
		t.Error(diff)
	}
}

func TestATextureIsNotOverwritten(t *testing.T) {
	project(t)
	_, before := hash("paint.png")
	job := render(t, "[[job]]\nscene = 'car.glb'\nvariant = 'all'\noutput = 'paint.png'", Options{}).Jobs[0]
	if _, after := hash("paint.png"); after != before || !strings.Contains(job.Error, "would destroy an input") {
		t.Errorf("got %+v", job)
	}
}

func TestACheckpointDoesNotDependOnEarlierJobs(t *testing.T) {
	project(t)
	const second = "[[job]]\nscene = 'car.glb'\ncheckpoint = 'car.checkpoint'"
	render(t, "[[job]]\nscene = 'car.glb'\nvariant = 'all'\n"+second, Options{})
	if job := render(t, second, Options{Force: true}).Jobs[0]; job.Status != Rendered {
		t.Error(job.Error)
	}
}

func TestAnInterruptedBatchWritesItsSummaryAndGoesOnLater(t *testing.T) {
	project(t)
	const jobs = "[[job]]\nscene = '*.glb'"
	b, err := plan(t, jobs, Options{})
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err = b.Run(ctx, listener(func(Result) { cancel() })); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	var written Summary
	must(t, readJSON(filepath.Join("jobs.out", "summary.json"), &written))
	if got := statuses(&written) + ", " + statuses(render(t, jobs, Options{})); got != "rendered unfinished, skipped rendered" {
		t.Error(got)
	}
}

func TestTheSheetShowsSkippedImagesAndLabelsFailures(t *testing.T) {
	project(t)
	write(t, "torn.glb", "glTF")
	const jobs = "[[job]]\nscene = ['box.glb', 'torn.glb']\noutput = '{job}.exr'"
	render(t, jobs, Options{})
	render(t, jobs, Options{Sheet: "sheet.png"})
	sheet, err := readPicture(&request.Shot{Outputs: request.Outputs{Images: []string{"sheet.png"}}})
	must(t, err)
	if r, g, _, _ := sheet.At(gap+pictureWidth/2, gap+pictureHeight/2).RGBA(); r <= 3*g/2 {
		t.Errorf("the first picture is not of a red box: R %d, G %d", r, g)
	}
	for cell, wantRed := range []bool{false, true} {
		var red, green uint32
		for x := range pictureWidth {
			r, g, _, _ := sheet.At(gap+cell*cellWidth+x, gap+pictureHeight+labelSize).RGBA()
			red, green = max(red, r), max(green, g)
		}
		if red < 0x8000 || red > green != wantRed {
			t.Errorf("label %d has R %d and G %d", cell, red, green)
		}
	}
}

func TestATaskGivesUpACheckpointOfAnEarlierScene(t *testing.T) {
	project(t)
	b, err := plan(t, "[[job]]\nscene = 'car.glb'\nvariant = 'all'\noutput = 'a.png'", Options{})
	must(t, err)
	w := worker{auditor: newAuditor("."), notice: deaf.Notice}
	defer func() { must(t, w.renderer.Close()) }()
	seen := map[string]bool{}
	for _, c := range []color.Color{color.White, color.Black} {
		paint(t, c)
		if report := w.resume(t.Context(), &b.jobs[0], "parts/a.checkpoint"); report.Error != "" {
			t.Fatal(report.Error)
		}
		_, sum := hash("a.png")
		seen[sum] = true
	}
	if len(seen) != 2 {
		t.Error("the image did not change with its texture")
	}
}
