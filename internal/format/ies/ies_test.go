package ies

import (
	"math"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/metatron-render/metatron/internal/base/xform"
)

// downlight has a multiplier of 2, and is brighter along its 0° plane than across it.
const downlight = `IESNA:LM-63-2002
[MANUFAC] Nobody, 1999
TILT=NONE
1 -1 2 3 2 1 2 0.1 0.1 0
1 1 12.5
0 22.5 90
0 90
100 60.5 0
100 20 0
`

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(downlight) }

func mustDecode(t *testing.T, text string) *Web {
	t.Helper()
	w, err := Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestEveryFormOfAFileGivesTheSameWeb(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(downlight)
	header, body, _ := strings.Cut(downlight, "TILT=NONE\n")
	withBody := func(old, replacement string) string {
		return header + "TILT=NONE\n" + strings.ReplaceAll(body, old, replacement)
	}
	want := mustDecode(t, downlight)
	for name, text := range map[string]string{
		"Windows line ends":       edited("\n", "\r\n"),
		"old Mac line ends":       edited("\n", "\r"),
		"a byte-order mark":       "\ufeff" + downlight,
		"UTF-16":                  utf16,
		"a code page":             edited("Nobody", "M\xfcller 30\xb0"),
		"no header, as in 1986":   "TILT=NONE\n" + body,
		"a keyword about tilt":    edited("[MANUFAC]", "[MORE] TILT=15 DEG\n[MANUFAC]"),
		"a loose TILT line":       edited("TILT=NONE", "  Tilt = None  "),
		"tilt data":               edited("TILT=NONE", "TILT=INCLUDE\n1\n3\n0 45 90\n1 0.9 0.8"),
		"a tilt file":             edited("TILT=NONE", "TILT=lamp 2.tlt"),
		"commas":                  withBody(" ", ","),
		"decimal commas":          withBody(".", ","),
		"tabs":                    withBody(" ", "\t"),
		"one line":                withBody("\n", " "),
		"one number to a line":    withBody(" ", "\n\n"),
		"numbers that touch":      edited("1 -1", "1-1"),
		"exponents":               edited("60.5", "+6050.E-2", "2 3 2", "2.0 3.0 2.0"),
		"DOS's end of file":       downlight + "\x1a\x00\x00",
		"text after the data":     downlight + "END\nMeasured in 2001",
		"falling angles":          edited("0 22.5 90", "90 22.5 0", "100 60.5 0", "0 60.5 100", "100 20 0", "0 20 100"),
		"a ballast factor":        edited("-1 2 3", "-1 4 3", "1 1 12.5", "0.5 1 12.5"),
		"a ballast-lamp factor":   edited("IESNA:LM-63-2002", "IESNA91", "-1 2 3", "-1 4 3", "1 1 12.5", "1 0.5 12.5"),
		"a generation type, 2019": edited("IESNA:LM-63-2002", "IES:LM-63-2019", "1 1 12.5", "1 1.11100 12.5"),
	} {
		got, err := Decode([]byte(text))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

// at interpolates a web for a direction in the luminaire's space.
func at(w *Web, d xform.Vector) float64 {
	d = d.Normalize()
	cell := func(angles []float64, radians float64) (int, float64) {
		degrees := math.Mod(radians*180/math.Pi+360, 360)
		i := min(sort.Search(len(angles), func(i int) bool { return angles[i] > degrees }), len(angles)-1) - 1
		return i, (degrees - angles[i]) / (angles[i+1] - angles[i])
	}
	i, s := cell(w.Polar, math.Acos(d.Dot(w.Axes.Z)))
	j, t := cell(w.Azimuth, math.Atan2(d.Dot(w.Axes.Y), d.Dot(w.Axes.X)))
	near, far := w.Candela[j*len(w.Polar)+i:], w.Candela[(j+1)*len(w.Polar)+i:]
	return (1-t)*((1-s)*near[0]+s*near[1]) + t*((1-s)*far[0]+s*far[1])
}

func TestSymmetriesFillTheSphere(t *testing.T) {
	// The directions are 45° from the aim, towards +X, +Y, -X and -Y.
	directions := []xform.Vector{{1, 0, -1}, {0, 1, -1}, {-1, 0, -1}, {0, -1, -1}}
	for name, test := range map[string]struct {
		counts, data string
		want         []float64
	}{
		"one plane":        {"2 1 1", "0 90  0  8 0", []float64{4, 4, 4, 4}},
		"a quadrant":       {"2 2 1", "0 90  0 90  1 1 2 2", []float64{1, 2, 1, 2}},
		"one side":         {"2 3 1", "0 90  0 90 180  1 1 2 2 3 3", []float64{1, 2, 3, 2}},
		"90 to 270":        {"2 3 1", "0 90  90 180 270  1 1 2 2 3 3", []float64{2, 1, 2, 3}},
		"270 to 90":        {"2 3 1", "0 90  270 0 90  1 1 2 2 3 3", []float64{2, 3, 2, 1}},
		"-90 to 90":        {"2 3 1", "0 90  -90 0 90  1 1 2 2 3 3", []float64{2, 3, 2, 1}},
		"a full turn":      {"2 5 1", "0 90  0 90 180 270 360  1 1 2 2 3 3 4 4 1 1", []float64{1, 2, 3, 4}},
		"no plane at 360":  {"2 3 1", "0 90  0 120 240  0 0 4 4 8 8", []float64{0, 3, 6, 6}},
		"an uplight":       {"2 1 1", "90 180  0  5 5", []float64{0, 0, 0, 0}},
		"type B":           {"3 3 2", "-90 0 90  -90 0 90  2 2 2 4 8 16 6 6 6", []float64{12, 5, 6, 7}},
		"type B, one side": {"3 2 2", "-90 0 90  0 90  4 8 16 6 6 6", []float64{12, 7, 6, 7}},
		"type A":           {"3 3 3", "-90 0 90  -90 0 90  4 2 16 4 8 16 4 6 16", []float64{12, 5, 6, 7}},
		"a narrow type A":  {"2 2 3", "-10 10  -50 50  1 1 1 1", []float64{0, 1, 0, 1}},
	} {
		w := mustDecode(t, "TILT=NONE\n1 -1 1 "+test.counts+" 2 0 0 0 1 1 0\n"+test.data)
		for i, d := range directions {
			if got := at(w, d); !(math.Abs(got-test.want[i]) < 1e-9) {
				t.Errorf("%s: towards %v it has %v cd, want %v", name, d, got, test.want[i])
			}
		}
	}
}

func TestTypesAAndBDifferInTheirPoles(t *testing.T) {
	// Towards (1, -1, -1), the latitude is 35.3° and the longitude 45°. The intensity is the vertical angle.
	for kind, want := range map[string]float64{"2": 45, "3": math.Asin(1/math.Sqrt(3)) * 180 / math.Pi} {
		w := mustDecode(t, "TILT=NONE\n1 -1 1 2 2 "+kind+" 2 0 0 0 1 1 0  0 90  0 90  0 90 0 90")
		if got := at(w, xform.Vector{1, -1, -1}); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("type %s has %v cd, want %v", kind, got, want)
		}
	}
}

func TestPeakAndReach(t *testing.T) {
	w := mustDecode(t, downlight)
	got := []float64{w.Peak(), math.Round(w.Reach(0) * 180 / math.Pi), math.Round(w.Reach(150) * 1800 / math.Pi)}
	if !slices.Equal(got, []float64{200, 90, 225}) {
		t.Errorf("got %v", got)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for want, text := range map[string]string{
		"no TILT= line":                         "Nobody\n1\n2\n",
		"the file ends, in the candela values":  edited("100 20 0\n", "100"),
		`line 8 has "6O.5" instead of a number`: edited("60.5", "6O.5"),
		`line 8 has "NaN"`:                      edited("60.5", "NaN"),
		"1e+12 is not a possible number":        edited("2 3 2", "2 1e12 2"),
		"in the vertical angles":                edited("2 3 2", "2 9000000 9000000"),
		"the photometric type is 4":             edited("3 2 1 2", "3 2 4 2"),
		"multiplier 0":                          edited("-1 2 3", "-1 0 3"),
		"vertical angles are not in order":      edited("0 22.5 90", "0 95 90"),
		"vertical angles run from 0 to 190":     edited("22.5 90", "22.5 190"),
		"no symmetry of type C":                 edited("\n0 90", "\n0 45"),
		"thousands separators":                  edited("60.5", "1,060.5"),
		"greatest intensity is 0":               edited("100 60.5", "0 0", "100 20", "0 0"),
	} {
		if _, err := Decode([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRepairsWarn(t *testing.T) {
	for want, text := range map[string]string{
		"negative candela": edited("20 0", "20 -0.3"),
		"ballast factor":   edited("1 1 12.5", "0 0 0"),
		"numbers after":    downlight + "0 0",
	} {
		w := mustDecode(t, text)
		if len(w.Warnings) != 1 || !strings.Contains(w.Warnings[0], want) || !slices.Equal(w.Candela, mustDecode(t, downlight).Candela) {
			t.Errorf("got %q and %v, want %q", w.Warnings, w.Candela, want)
		}
	}
}

// FuzzDecode holds whatever is accepted to the promises of [Web], on which the kernel's look-up relies.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(downlight))
	f.Add([]byte(edited("TILT=NONE", "TILT=INCLUDE\n1 1 0 1", ".", ",", "\n0 90", "\n270 90")))
	f.Add([]byte(edited("3 2 1 2", "3 2 2 2")))
	f.Add([]byte(edited("3 2 1 2", "3 2 3 2", "\n0 90", "\n-180 179.99")))
	f.Fuzz(func(t *testing.T, data []byte) {
		w, err := Decode(data)
		if err != nil {
			return
		}
		spans := func(angles []float64, last float64) bool {
			return slices.IsSorted(angles) && angles[0] == 0 && angles[len(angles)-1] == last
		}
		if !spans(w.Polar, 180) || !spans(w.Azimuth, 360) || len(w.Candela) != len(w.Polar)*len(w.Azimuth) {
			t.Fatalf("%d values at %v and %v", len(w.Candela), w.Polar, w.Azimuth)
		}
		if valid := slices.Min(w.Candela) >= 0 && w.Peak() > 0 && w.Peak() <= math.MaxFloat32 && w.Reach(0) <= math.Pi; !valid {
			t.Fatalf("the values are %v", w.Candela)
		}
	})
}
