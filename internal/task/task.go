// Package task holds one type whose import path is part of the public API. The back ends' interface is
// in package backend.
package task

import "github.com/metatron-render/metatron/internal/backend"

// Backend is what the exported constructors of package gpu return. Go identifies a type by its package
// path and name, so moving it or making it an alias would change their released signatures.
type Backend backend.Backend
