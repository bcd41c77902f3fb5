package metatron

import "github.com/metatron-render/metatron/internal/base/release"

// Version is the release whose exported names this package still has, all unchanged. The value of a constant
// is part of that promise, so it does not follow later releases: see [Release].
const Version = "0.1.0"

// Release returns the release of this package and of the command, which files record.
func Release() string { return release.Version() }
