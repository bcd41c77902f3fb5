package metatron

import (
	"image"
	"os"
	"slices"
	"testing"
)

func TestCompareJudgesImagesAndTheirFilesAlike(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, value := range map[string]float32{"a.exr": 0.5, "b.exr": 0.75} {
		if err := os.WriteFile(file, greyEXR(value), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	a, b := must(DecodeEXR(greyEXR(0.5))), must(DecodeEXR(greyEXR(0.75)))
	if want := []float32{0.5, 0.5, 0.5, 1}; !slices.Equal(a.Pix[:4], want) {
		t.Errorf("another program's grey file starts with %v, want %v", a.Pix[:4], want)
	}
	for _, got := range []*Comparison{must(Compare(a, b, Limits{})), must(CompareFiles("a.exr", "b.exr", Limits{}))} {
		if got.Same || got.Test != "exact" || got.MaxError != 0.25 || got.Region != image.Rect(0, 0, 2, 1) || got.HeatMap() == nil {
			t.Errorf("got %+v", got)
		}
	}
	if got := must(Compare(a, b, Limits{RMSE: new(0.3)})); !got.Same || got.Test != "limits" {
		t.Errorf("within a limit: got %+v", got)
	}
}

func TestCompareRefusesAMisshapenImage(t *testing.T) {
	good := &Image{Width: 1, Height: 1, Pix: make([]float32, 4)}
	for _, bad := range []*Image{nil, {Width: 2, Height: 1, Pix: good.Pix}, {Width: 1, Height: 1, Pix: good.Pix, Layers: map[string][]float32{"variance.R": {}}}} {
		if _, err := Compare(good, bad, Limits{}); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}
