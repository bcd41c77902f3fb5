// Package release says which release this build is.
package release

import (
	"strings"

	"golang.org/x/mod/semver"
)

// version is the release that is being worked towards. A build from a Git tag replaces it, through the linker.
var version = "0.2.0"

// Version returns the release, such as "0.2.0".
func Version() string { return version }

// IsEarlier reports whether a version that a file records is that of an earlier release.
func IsEarlier(recorded string) bool {
	number := func(v string) string {
		v, _, _ = strings.Cut(v, "-")
		return "v" + v
	}
	return semver.IsValid(number(recorded)) && semver.Compare(number(recorded), number(version)) < 0
}
