// Package testenv lets tests depend on things that may not be installed.
//
// Such a test is skipped with the reason. With METATRON_REQUIRE_VULKAN=1 in the environment, as under
// scripts/test.sh, it fails instead.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Missing ends a test that cannot run because something is not installed.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("METATRON_REQUIRE_VULKAN") == "1" {
		t.Fatalf("%s (and METATRON_REQUIRE_VULKAN=1 forbids skipping)", reason)
	}
	t.Skip(reason)
}

// Tool returns the path of a program that the test needs.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}
