package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// manuals are the files that every platform's packages share.
type manuals struct{ documents, pages, completions []entry }

// shells have a completion script each. The script's name is the one that the shell looks for.
var shells = []struct{ name, script, debianFolder string }{
	{"bash", "metatron", "usr/share/bash-completion/completions"},
	{"zsh", "_metatron", "usr/share/zsh/vendor-completions"},
	{"fish", "metatron.fish", "usr/share/fish/vendor_completions.d"},
	{"powershell", "metatron.ps1", ""},
}

// makeManuals has a build for this machine write its own man pages and completion scripts.
func makeManuals(s source, scratch string) (m manuals, err error) {
	host := target{os: runtime.GOOS, arch: runtime.GOARCH}
	program, pages := filepath.Join(scratch, "host-"+host.program()), filepath.Join(scratch, "man")
	if err := compile(s, host.environment(), "-tags=manpages", program); err != nil {
		return m, err
	}
	if _, err := command([]string{fmt.Sprint("SOURCE_DATE_EPOCH=", s.time.Unix()), "TZ=UTC"}, program, "man", pages); err != nil {
		return m, err
	}
	for _, shell := range shells {
		script, err := command(nil, program, "completion", shell.name)
		if err != nil {
			return m, err
		}
		m.completions = append(m.completions, entry{name: shell.name + "/" + shell.script, data: script})
	}
	if m.pages, err = readEntries(pages, "."); err != nil {
		return m, err
	}
	m.documents, err = readEntries(".", "README.md", "docs")
	return m, err
}

// readEntries reads some files and folders within a folder.
func readEntries(folder string, roots ...string) (entries []entry, err error) {
	tree := os.DirFS(folder)
	for _, root := range roots {
		err := fs.WalkDir(tree, root, func(name string, item fs.DirEntry, err error) error {
			if err != nil || item.IsDir() {
				return err
			}
			data, err := fs.ReadFile(tree, name)
			entries = append(entries, entry{name: name, data: data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}
