package ctranslate

import (
	"strings"
	"testing"
)

// The tests of package compiled hold whole translations to the Go that they come from.

func TestWhatHasNoTranslationIsRefusedWithItsPlace(t *testing.T) {
	for function, want := range map[string]string{
		"Global":  "refused.go:4:5: counter, which is not local, cannot be translated",
		"Closure": "refused.go:8:",
		"Heap":    "refused.go:10:",
		"Missing": "has no function Missing",
	} {
		if _, err := Translate(Source{Package: "./testdata/refused", Function: function}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %q", function, err, want)
		}
	}
}
