// Package shiptest holds the tests of a packaged binary, which METATRON_BINARY names. They link no renderer, and run
// the binary as a user would, away from the checkout. scripts/shipped.sh runs them on Linux, and scripts/wine.sh runs
// their Windows build under Wine.
package shiptest
