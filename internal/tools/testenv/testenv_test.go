package testenv

import (
	"slices"
	"testing"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	outcomes []string
}

func (r *recorder) Skip(...any)           { r.outcomes = append(r.outcomes, "skip") }
func (r *recorder) Fatalf(string, ...any) { r.outcomes = append(r.outcomes, "fail") }

func TestAMissingToolSkipsUnlessVulkanIsRequired(t *testing.T) {
	for required, want := range map[string]string{"": "skip", "1": "fail"} {
		t.Setenv("METATRON_REQUIRE_VULKAN", required)
		r := &recorder{TB: t}
		Tool(r, "no-such-shader-compiler")
		if slices.Index(r.outcomes, want) != 0 {
			t.Errorf("with METATRON_REQUIRE_VULKAN=%q the test would %v, want %s", required, r.outcomes, want)
		}
	}
}
