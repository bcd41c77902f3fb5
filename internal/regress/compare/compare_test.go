package compare

import (
	"bytes"
	"encoding/json"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/metatron-render/metatron/internal/format/exr"
)

func TestVerdicts(t *testing.T) {
	grey := func(v float64) *Image { return constant(v).render(4, 0) }
	spoilt := func(plane func(*Image) []float32, v float64) *Image {
		img := grey(1)
		plane(img)[2*side+5] = float32(v)
		return img
	}
	green, spread := func(img *Image) []float32 { return img.mean[1] }, func(img *Image) []float32 { return img.variance[0] }
	for name, c := range map[string]struct {
		reference, test *Image
		limits          Limits
		same            bool
		decided, says   string
	}{
		"another size":          {grey(1), blank(3, 2), Limits{}, false, "size", "test image 3x2"},
		"a NaN":                 {grey(1), spoilt(green, math.NaN()), Limits{RMSE: new(9.0)}, false, "finite", "pixel (5, 2)"},
		"an infinite reference": {spoilt(green, math.Inf(-1)), grey(1), Limits{}, false, "finite", "the reference has"},
		"a NaN variance":        {grey(1), spoilt(spread, math.NaN()), Limits{}, false, "finite", "pixel (5, 2)"},
		"an infinite variance":  {grey(1), spoilt(spread, math.Inf(1)), Limits{}, true, "statistical", "agree"},
		"the largest floats":    {grey(math.MaxFloat32), grey(-math.MaxFloat32), Limits{RMSE: new(1.0)}, false, "limits", "RMSE"},
		"another alpha":         {veil(0.5).render(64, 0), veil(0.52).render(64, 1), Limits{}, false, "alpha", "alpha differs"},
		"noise in alpha":        {veil(0.5).render(64, 0).bare(), veil(0.5).render(4, 1).bare(), Limits{}, true, "exact", "equal"},
		"rounding":              {grey(3), grey(3.00003), Limits{}, true, "statistical", "agree"},
		"rounding, bare":        {grey(3).bare(), grey(3.00003).bare(), Limits{}, true, "exact", "equal"},
		"a change, bare":        {grey(1).bare(), spoilt(green, 1.01).bare(), Limits{}, false, "exact", "pixel (5, 2)"},
		"at the limit":          {grey(1), grey(1.5), Limits{MaxError: new(0.5)}, true, "limits", "within"},
		"over the limit":        {grey(1), grey(1.5), Limits{RelativeMSE: new(0.2)}, false, "limits", "relative MSE 0.2475 is over 0.2"},
		"one pixel":             {blank(1, 1), blank(1, 1), Limits{PSNR: new(100.0)}, true, "limits", "within"},
	} {
		t.Run(name, func(t *testing.T) {
			r := Compare(c.reference, c.test, c.limits)
			if r.Same != c.same || r.Test != c.decided || !strings.Contains(r.Message, c.says) {
				t.Errorf("got same %v by %s: %s", r.Same, r.Test, r.Message)
			}
			if _, err := json.Marshal(r); err != nil {
				t.Error(err)
			}
			if (r.HeatMap() == nil) != (c.decided == "size") {
				t.Error("only images of different sizes lack a heat map")
			}
		})
	}
}

func TestMetricsFollowTheirFormulas(t *testing.T) {
	a, b := blank(2, 2), blank(2, 2)
	a.mean[2][3], b.mean[2][3] = 0.25, 0.75
	want := Metrics{RMSE: math.Sqrt(0.25 / 12), RelativeMSE: 0.25 / 0.0725 / 12, PSNR: 10 * math.Log10(48), MaxError: 0.5, MaxErrorAt: [2]int{1, 1}}
	if diff := cmp.Diff(want, Compare(a, b, Limits{}).Metrics, cmpopts.EquateApprox(1e-9, 0), cmpopts.IgnoreFields(want, "FLIP")); diff != "" {
		t.Error(diff)
	}
}

func readBytes(t *testing.T, data []byte) (*Image, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "image")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

// inHalves returns the EXR file of an image, with its colour in 16 bits.
func inHalves(img *Image) *exr.Image {
	file := &exr.Image{Width: img.Width, Height: img.Height}
	for c, name := range channelNames {
		file.Channels = append(file.Channels, exr.Channel{Name: string(name), Pixels: img.mean[c], Half: true})
		if c != alpha {
			file.Channels = append(file.Channels, exr.Channel{Name: "variance." + string(name), Pixels: img.variance[c]})
		}
	}
	return file
}

func TestHalfFloatsAreNoDifference(t *testing.T) {
	for _, level := range []float64{1e-7, 0.3337, 1e6} {
		var file bytes.Buffer
		if err := exr.Encode(&file, inHalves(constant(level).render(64, 0)), 0); err != nil {
			t.Fatal(err)
		}
		halves, err := readBytes(t, file.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		if r := Compare(constant(level).render(64, 1), halves, Limits{}); !r.Same || r.Test != "statistical" {
			t.Errorf("at %v: %s", level, r.Message)
		}
		if _, err := readBytes(t, file.Bytes()[:file.Len()/2]); err == nil || !strings.Contains(err.Error(), "image: ") {
			t.Errorf("half a file gave %v", err)
		}
	}
}

func TestPicturesAreMeasuredInTheirOwnLevels(t *testing.T) {
	narrow, wide := image.NewNRGBA(image.Rect(0, 0, 1, 1)), image.NewNRGBA64(image.Rect(0, 0, 1, 1))
	narrow.Set(0, 0, color.NRGBA{10, 100, 200, 255})
	wide.Set(0, 0, color.NRGBA{10, 151, 200, 255})
	var images []*Image
	for _, picture := range []image.Image{narrow, wide} {
		var file bytes.Buffer
		if err := png.Encode(&file, picture); err != nil {
			t.Fatal(err)
		}
		img, err := readBytes(t, file.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		images = append(images, img)
	}
	if m := Compare(images[0], images[1], Limits{}).Metrics; !(math.Abs(m.MaxError-0.2) <= 1e-6) || !(math.Abs(m.RMSE-0.2/math.Sqrt(3)) <= 1e-6) {
		t.Errorf("51 levels of green gave %+v", m)
	}
	if got := images[0].Picture().At(0, 0); got != narrow.At(0, 0) {
		t.Errorf("the picture became %v", got)
	}
}
