package main

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// dataNotices credits the published figures in the binary. Add to it when a table is added.
//
//go:embed data-notices.txt
var dataNotices string

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)(\.txt|\.md)?$`)

// otherNotices are the notices that noticeName does not find, by package and by path from its folder.
var otherNotices = map[string]string{"golang.org/x/image/font/gofont/goregular": "../ttfs/README"}

// linkedPackage is what go list says of a package.
type linkedPackage struct {
	ImportPath string
	Module     *struct {
		Path, Version, Dir string
		Main               bool
	}
}

// notices returns the licences of Go and of every package that a binary links, and the credits of its data.
func notices(t target) ([]byte, error) {
	list, err := command(t.environment(), "go", "list", t.tags(), "-buildvcs=false", "-deps", "-json=ImportPath,Module", mainPackage)
	if err != nil {
		return nil, err
	}
	found := map[string]string{} // files by their headings
	for decoder := json.NewDecoder(bytes.NewReader(list)); decoder.More(); {
		var p linkedPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if p.Module != nil && !p.Module.Main {
			if err := p.findNotices(found); err != nil {
				return nil, err
			}
		}
	}
	if err := findGoNotices(found); err != nil {
		return nil, err
	}

	text := []byte(dataNotices)
	for _, heading := range slices.Sorted(maps.Keys(found)) {
		notice, err := os.ReadFile(found[heading])
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "\n\n%s\n%s\n\n%s\n", heading, strings.Repeat("=", len(heading)), bytes.TrimSpace(notice))
	}
	return text, nil
}

// findNotices adds those in the package's folder and above it, within its module. There must be one.
func (p *linkedPackage) findNotices(found map[string]string) error {
	var names []string // from the module's root
	inModule := path.Clean("." + strings.TrimPrefix(p.ImportPath, p.Module.Path))
	for folder := inModule; ; folder = path.Dir(folder) {
		items, err := os.ReadDir(filepath.Join(p.Module.Dir, folder))
		if err != nil {
			return err
		}
		for _, item := range items {
			if noticeName.MatchString(item.Name()) && !item.IsDir() {
				names = append(names, path.Join(folder, item.Name()))
			}
		}
		if folder == "." {
			break
		}
	}
	if len(names) == 0 {
		return fmt.Errorf("%s has no licence file, so it cannot be shipped", p.ImportPath)
	}
	if other, ok := otherNotices[p.ImportPath]; ok {
		names = append(names, path.Join(inModule, other))
	}
	for _, name := range names {
		found[fmt.Sprintf("%s %s: %s", p.Module.Path, p.Module.Version, name)] = filepath.Join(p.Module.Dir, name)
	}
	return nil
}

// findGoNotices adds those of the runtime and the standard library. Distributions move them out of GOROOT, but the
// Go project's modules, which are always linked, carry the same texts.
func findGoNotices(found map[string]string) error {
	folder, err := command(nil, "go", "list", "-m", "-f={{.Dir}}", "golang.org/x/sys")
	for _, name := range []string{"LICENSE", "PATENTS"} {
		found["Go's runtime and standard library: "+name] = filepath.Join(strings.TrimSpace(string(folder)), name)
	}
	return err
}
