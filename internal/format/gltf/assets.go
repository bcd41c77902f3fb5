package gltf

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/metatron-render/metatron/internal/base/files"
)

// assets is the part of the file system that a document may read. It is safe for concurrent use.
type assets struct {
	source   files.Source
	folder   string   // what relative URIs start from
	workDir  string   // without links
	roots    []string // absolute and without links
	listings sync.Map // for a folder's path, its names by their folded form
	visited  sync.Map // the set of paths that were read or missed
}

// confine lets a document reach what is under its own folder, the working directory and assetRoot.
func (a *assets) confine(folder, assetRoot string) error {
	a.folder = folder
	if a.source.FS != nil {
		return nil
	}
	if workDir, err := os.Getwd(); err == nil { // it may have been deleted
		a.workDir = a.physical(workDir)
		a.roots = append(a.roots, a.workDir)
	}
	a.roots = append(a.roots, a.physical(folder))
	if assetRoot == "" {
		return nil
	}
	if info, err := os.Stat(assetRoot); err != nil || !info.IsDir() {
		return fmt.Errorf("--asset-root %q is not a folder", assetRoot)
	}
	a.roots = append(a.roots, a.physical(assetRoot))
	return nil
}

// physical returns the absolute form of a path, with the links followed in as much of it as exists.
func (a *assets) physical(path string) string {
	if a.source.FS != nil {
		return path
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(a.workDir, path)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(a.physical(parent), filepath.Base(path))
	}
	return path
}

// allows reports whether a physical path is under one of the roots.
func (a *assets) allows(path string) bool {
	if a.source.FS != nil {
		return filepath.IsLocal(path)
	}
	return slices.ContainsFunc(a.roots, func(root string) bool {
		relative, err := filepath.Rel(root, path)
		return err == nil && filepath.IsLocal(relative)
	})
}

// join returns the path that a slash-separated name in the document stands for.
func (a *assets) join(name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(a.folder, name)
}

// admit notes that a path is wanted and returns its physical form, if the document may read it.
func (a *assets) admit(path string) (string, error) {
	target := a.physical(path)
	_, err := a.source.Type(target)
	switch {
	case a.allows(target):
	case a.source.FS != nil:
		return "", fmt.Errorf("%w: the path leads outside the FS", fs.ErrNotExist)
	default:
		return "", outsideError{missing: errors.Is(err, fs.ErrNotExist)}
	}
	a.visited.Store(path, nil)
	return target, files.WithoutPath(err)
}

// outsideError refuses a path that leads out of the roots. Its text does not tell whether a file is there.
type outsideError struct{ missing bool }

func (outsideError) Error() string {
	return "leads outside the scene's folder and the working directory; to allow a folder, give --asset-root DIR"
}

func (e outsideError) Is(target error) bool { return e.missing && target == fs.ErrNotExist }

// findAlike returns the path of a file whose name and folders differ from those of path only in
// letter case or Unicode normalization, which Windows and macOS overlook. It returns "" if there is none.
func (a *assets) findAlike(path string) (string, error) {
	if a.source.Exists(path) {
		return path, nil
	}
	parent, name := filepath.Dir(path), filepath.Base(path)
	if parent == path {
		return "", nil
	}
	parent, err := a.findAlike(parent)
	if parent == "" {
		return "", err
	}
	if path = filepath.Join(parent, name); a.source.Exists(path) {
		return path, nil
	}

	alike := a.listing(parent)[fold(name)]
	if same := slices.DeleteFunc(slices.Clone(alike), func(other string) bool { return !sameLetters(other, name) }); len(same) > 0 {
		alike = same
	}
	switch len(alike) {
	case 0:
		return "", nil
	case 1:
		return filepath.Join(parent, alike[0]), nil
	default:
		return "", fmt.Errorf("%q is ambiguous: it could be %q or %q", name, alike[0], alike[1])
	}
}

// listing returns the names in a folder by their folded form, or none if it is not to be read.
func (a *assets) listing(folder string) map[string][]string {
	if names, ok := a.listings.Load(folder); ok {
		return names.(map[string][]string)
	}
	names := map[string][]string{}
	if mode, err := a.source.Type(folder); err == nil && mode.IsDir() && a.allows(a.physical(folder)) {
		entries, _ := a.source.ReadDir(folder)
		for _, entry := range entries {
			key := fold(entry.Name())
			names[key] = append(names[key], entry.Name())
		}
	}
	a.listings.Store(folder, names)
	return names
}

// fold is the key of Unicode's canonical caseless match (section 3.13 of the standard).
func fold(name string) string { return norm.NFD.String(cases.Fold().String(norm.NFD.String(name))) }

// sameLetters reports whether two names differ at most in how their accents are encoded.
func sameLetters(a, b string) bool { return norm.NFC.String(a) == norm.NFC.String(b) }

// Files returns, sorted, every file that has been read for the document so far, itself included, and
// those that were looked for and not found.
func (d *Document) Files() []string {
	var paths []string
	for path := range d.shared.assets.visited.Range {
		paths = append(paths, path.(string))
	}
	slices.Sort(paths)
	return paths
}
