//go:build novulkan

package vk_test

import (
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestLoadBlamesTheBuildTag(t *testing.T) {
	if _, err := vk.Load(nil); err == nil || !strings.Contains(err.Error(), "novulkan") {
		t.Errorf("Load gave %v, want an error that names the tag", err)
	}
}
