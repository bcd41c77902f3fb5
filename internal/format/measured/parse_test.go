package measured

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const cgats = "SPECT\nDESCRIPTOR \"a lamp\"\nSPECTRAL_NORM \"100.0\"\nBEGIN_DATA_FORMAT\nSAMPLE_NAME SPEC_400 SPEC_550 SPEC_700\nEND_DATA_FORMAT\n" +
	"BEGIN_DATA\n\"dark one\" 1 1 1\nlit 25 150\n75\nEND_DATA\n"

func utf16(ascii string) string { return strings.Join(strings.Split(ascii, ""), "\x00") + "\x00" }

// Each of these holds the same spectrum.
var forms = []struct{ name, text, column string }{
	{"pairs", "400 0.25\n550 1.5\n700 0.75", ""},
	{"pairs across lines", "# lamp\n400 .25 550 # green\n1.5 700 7.5e-1\n", ""},
	{"pairs on one line", "400 0.25 550 1.5 700 0.75", ""},
	{"a byte-order mark and CRLF", "\ufeff400,0.25\r\n550,1.5\r\n700,0.75\r\n", ""},
	{"UTF-16 with tabs", "\xff\xfe" + utf16("nm\tpower\n400\t0.25\n550\t1.5\n700\t0.75\n"), "power"},
	{"Windows-1252", "Wellenl\xe4nge [\xb5m];St\xe4rke\n0,4;0,25\n0,55;1,5\n0,7;0,75\n", "stärke"},
	{"decimal commas between spaces", "400,0 0,25\n550,0 1,5\n700,0 0,75\n", ""},
	{"quoted decimal commas", "\"400\",\"0,25\"\n\"550\",\"1,5\"\n\"700\",\"0,75\"\n", ""},
	{"titles and metadata", "Lamp 3, 2 m away\nRange,400,700\n\nWavelength,Power\n400,0.25\n,\n550,1.5\n700,0.75\nTotal,2.5\nEnd\n", "Power"},
	{"a row of units", "Wavelength,Dark,Power\nÅ,W,W\n4000,0,0.25\n5500,0,1.5\n7000,0,0.75\n", "power"},
	{"a unit in the metadata", "XUNITS,ANGSTROMS\nYUNITS,T\nA\nB\nXYDATA\n4000,0.25\n5500,1.5\n7000,0.75\n", ""},
	{"a header in a comment", "# wavelength (A) dark (W) lit (W)\n4000 0 0.25\n5500 0 1.5\n7000 0 0.75\n", "lit"},
	{"a heading on two lines", "\"Wavelength\n(A)\",v\n4000,0.25\n5500,1.5\n7000,0.75\n", "v"},
	{"a repeated header", "nm,v\n400,0.25\n550,1.5\nnm,v\n700,0.75\n", ""},
	{"units in the cells", "400nm\t25%\n550nm\t150%\n700nm\t75%\n", ""},
	{"full-width digits", "４００,0.25\n550,1.5\n700,0.75\n", ""},
	{"falling order", "700,0.75\n550,1.5\n400,0.25\n", ""},
	{"micrometres by magnitude", "0.4 0.25\n0.55 1.5\n0.7 0.75\n", ""},
	{"a column by number", "400,9,0.25\n550,9,1.5\n700,9,0.75\n", "2"},
	{"an index before the wavelengths", "Pixel,Wavelength,Counts\n1,400,0.25\n2,550,1.5\n3,700,0.75\n", ""},
	{"empty margins", ",nm,v,\n,400,0.25,\n,550,1.5,\n,700,0.75,\n", "v"},
	{"a shorter column", "nm,a,b\n380,1,\n400,1,0.25\n550,1,1.5\n700,1,0.75\n780,1,\n", "b"},
	{"two rows", "400,550,700\n0.25,1.5,0.75\n", ""},
	{"labelled rows", "Sample;400;550;700\n1;1;1;1\nlit;0,25;1,5;0,75\n", "lit"},
	{"refractiveindex.info's n", "wl,n\n0.4,0.25\n0.55,1.5\n0.7,0.75\n\nwl,k\n0.3,2\n0.8,3\n", "n"},
	{"refractiveindex.info's k", "wl,n\n0.3,2\n0.8,3\n\nwl,k\n0.4,0.25\n0.55,1.5\n0.7,0.75\n", "k"},
	{"CGATS", cgats, "lit"},
}

func TestParseReads(t *testing.T) {
	want := Spectrum{[]float64{400, 550, 700}, []float64{0.25, 1.5, 0.75}}
	for _, form := range forms {
		if got, err := Parse([]byte(form.text), form.column); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s: got %v, %v", form.name, got, err)
		}
	}
}

var faults = []struct{ text, column, want string }{
	{"", "", "there is no spectrum"},
	{"PK\x03\x04\x00\x00x", "", "it is not text"},
	{"400,1\n", "", "two or more points"},
	{"400,1\n500,NaN\n600,1\n", "", `line 2: "NaN" is not a number`},
	{"400,N/A\n500,1\n600,1\n", "", `line 1: "N/A" is not a number`},
	{"400,1\n500,\n600,1\n", "", `line 2: "" is not a number`},
	{"40O,1\n500,1\n600,1\n", "", `line 1: "40O" is not a number`},
	{"nm,v\nca. 400,1\n500,1\n600,1\n", "", `line 2: "ca. 400" is not a number`},
	{"400,1\n#DIV/0!,1\n600,1\n", "", `line 2: "#DIV/0!" is not a number`},
	{"nm,a,b\n,1,2\n500,1,2\n600,1,2\n", "", `line 2: "" is not a number`},
	{"400,1\noops\n600,1\n", "", `line 2: "oops" is amid the numbers`},
	{"400,1\n500,1e99\n", "", `line 2: "1e99" is too large`},
	{"400,1\n500,1\n500,2\n", "", `line 3: "500" follows "500"`},
	{"-400,1\n500,1\n", "", `line 1: "-400" is not a wavelength`},
	{"400\t1,234\n500\t987\n", "", `line 1: "1,234" may be a fraction or thousands`},
	{"400;0,5\n500;0.5\n", "", `line 1: "0,5" has a decimal comma`},
	{"nm,v\n400,0,25\n500,0,5\n", "", `line 2: "400,0,25" has more than the table's 2 columns`},
	{"4000,1\n7000,1\n", "", "misses the range"},
	{"0.2,1\n1,1\n900,1\n", "", "could be in nm or µm"},
	{"Energy (eV),n\n0.5,1\n3,1\n", "", `line 1: "Energy (eV)" is not a wavelength`},
	{"0.4,1.4,1.9\n0.7,0.2,4\n", "", "could be the wavelengths or one point"},
	{"400,500,600\n1,2\n", "", "line 2: \"1,2\" has 2 cells"},
	{"wl,n\n400,1\n500,1\n", "k", `no column "k"; choose from 1 ("n")`},
	{"wl,n,n\n400,1,1\n500,1,1\n", "n", "both called"},
	{strings.TrimSuffix(cgats, "END_DATA\n"), "", "cut short"},
	{strings.Replace(cgats, "\n75", "", 1), "", `line 9: "150" ends a set of 3 values`},
}

func TestParseRefuses(t *testing.T) {
	for _, fault := range faults {
		if got, err := Parse([]byte(fault.text), fault.column); err == nil || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("%q: got %v, %v; want %q", fault.text, got, err, fault.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, form := range forms {
		f.Add([]byte(form.text), form.column)
	}
	for _, fault := range faults {
		f.Add([]byte(fault.text), fault.column)
	}
	f.Fuzz(func(t *testing.T, data []byte, column string) {
		s, err := Parse(data, column)
		if err != nil {
			return
		}
		if len(s.Values) < 2 || len(s.Values) != len(s.Wavelengths) {
			t.Fatalf("got %v", s)
		}
		for i, lambda := range s.Wavelengths {
			if sum := lambda + s.Values[i]; math.IsNaN(sum) || math.IsInf(sum, 0) || i > 0 && lambda <= s.Wavelengths[i-1] {
				t.Fatalf("point %d of %v", i, s)
			}
		}
	})
}
