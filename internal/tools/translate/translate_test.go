package translate_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/tools/translate"
)

var update = flag.Bool("update", false, "rewrite testdata/example/example.glsl")

var load = sync.OnceValues(func() (*translate.Program, error) {
	return translate.Load(".", "./specimen", "./testdata/example", "./testdata/refused")
})

var exampleRoots = []string{"example.Scene.Gather", "example.Lamp.Dim", "example.Lamp.Dim:l", "example.probe.Lit", "example.Unused"}

func program(t *testing.T) *translate.Program {
	t.Helper()
	p, err := load()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func mustTranslate(t *testing.T, roots ...string) *translate.Output {
	t.Helper()
	out, err := program(t).Translate(roots...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestExampleReadsAsCommitted(t *testing.T) {
	const golden = "testdata/example/example.glsl"
	out := mustTranslate(t, exampleRoots...)
	got := out.Types + "\n" + out.Functions
	if *update {
		if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestOutputIsDeterministic(t *testing.T) {
	first := mustTranslate(t, "specimen.Run", "specimen.Walk")
	for range 5 {
		if diff := cmp.Diff(first, mustTranslate(t, "specimen.Run", "specimen.Walk")); diff != "" {
			t.Fatal(diff)
		}
	}
}

// The differential test in package gpu checks what the specimen computes. This checks its form.
func TestSpecimenFragments(t *testing.T) {
	out := mustTranslate(t, "specimen.Run", "specimen.Walk")
	source := strings.Join(strings.Fields(out.Types+out.Functions), " ")
	for name, fragment := range map[string]string{
		"parentheses where GLSL needs them":  "specimen_mix(a + (b << 3), (a & b) + c)",
		"no parentheses where it does not":   "specimen_mix(h, a ^ b | c)",
		"a double negation is no decrement":  "h ^= -(-b);",
		"a shift by any count is guarded":    "go_shl(x, n)",
		"a masked shift is not":              "x << (n & 31u)",
		"a signed remainder is Go's":         "a = go_rem(a, -1000);",
		"a constant has a name at each type": "const int specimen_three_int = 3;",
		"a folded formula stays a comment":   "3.0 /* 7 / 2 */",
		"a literal survives double rounding": "7.038530691851209e-26",
		"reserved words are escaped":         "uint input_ = a; uint float_ = b; uint u03bb = a ^ b; uint dot_ = a + b;",
		"a shadowing variable is renamed":    "uint a_1 = a + 1u;",
		"keys keep their order of calls":     "= specimen_counter_next(c); specimen_span s = specimen_span(specimen_counter_next(c), tmp);",
		"results are out parameters":         "void specimen_swapped(uint a, uint b, out uint x, out uint y)",
		"an instance for locals":             "void specimen_exchange(inout uint x, inout uint y)",
		"an instance for both kinds":         "void specimen_exchange(inout uint x, uint_ptr y)",
		"one field is loaded alone":          "uint(node.v.Corner.z)",
		"a field's address uses Go's offset": "uint_ptr(uint64_t(node) + 68ul)",
		"alignment follows the pointee":      "buffer_reference_align = 4) buffer specimen_Leaf_ptr",
	} {
		if !strings.Contains(source, fragment) {
			t.Errorf("%s: the output lacks %q", name, fragment)
		}
	}
}

func TestOnlyRangesOverConstantUintsStayRolled(t *testing.T) {
	source := mustTranslate(t, "example.Loops").Functions
	want := []string{"[[dont_unroll]] for (uint rolled", "for (int indexed", "for (uint counted"}
	if diff := cmp.Diff(want, regexp.MustCompile(`(\[\[\w+]] )?for \(\w+ \w+`).FindAllString(source, -1)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestRefusalsNameFileLineAndCause(t *testing.T) {
	const file = "testdata/refused/refused.go"
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	exported := regexp.MustCompile(`^func ([A-Z]\w*)`)
	if !strings.Contains(string(source), "// refused: ") {
		t.Fatalf("%s marks no refusal", file)
	}
	var root string
	for i, line := range strings.Split(string(source), "\n") {
		if match := exported.FindStringSubmatch(line); match != nil {
			root = match[1]
		}
		_, reason, marked := strings.Cut(line, "// refused: ")
		if !marked {
			continue
		}
		t.Run(root, func(t *testing.T) {
			_, err := program(t).Translate("refused." + root)
			refusal, ok := errors.AsType[*translate.Error](err)
			if !ok || !strings.HasSuffix(filepath.ToSlash(refusal.Pos.Filename), file) ||
				refusal.Pos.Line != i+1 || !strings.Contains(refusal.Reason, reason) {
				t.Errorf("got %v, want %q at line %d", err, reason, i+1)
			}
		})
	}
}

func TestBadRootsAreErrors(t *testing.T) {
	for root, want := range map[string]string{
		"example":                "names 0 declarations",
		"example.Missing":        "names 0 declarations",
		"example.Lamp.Missing":   "names 0 declarations",
		"example.Lamp.Kind":      "is not a function, a type or a constant",
		"example.Scene.Gather:p": "has no pointer parameter p",
	} {
		if _, err := program(t).Translate(root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", root, err, want)
		}
	}
}

func TestLoadReportsBadInput(t *testing.T) {
	for pattern, want := range map[string]string{
		"./testdata/baddirective": "baddirective.go:3:1: a directive here is glsl:op or glsl:call",
		"./testdata/absent":       "absent",
		"math":                    "matches no package of the module",
	} {
		if _, err := translate.Load(".", pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", pattern, err, want)
		}
	}
}
