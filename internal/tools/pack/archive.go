package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"
)

// entry is a file in an archive.
type entry struct {
	name       string // with slashes; that of a folder ends with one
	data       []byte
	executable bool
}

func (e entry) isFolder() bool { return strings.HasSuffix(e.name, "/") }

func (e entry) mode() fs.FileMode {
	if e.executable || e.isFolder() {
		return 0o755
	}
	return 0o644
}

// under returns the entries moved into a folder.
func under(folder string, entries []entry) []entry {
	moved := slices.Clone(entries)
	for i := range moved {
		moved[i].name = folder + "/" + moved[i].name
	}
	return moved
}

// withFolders adds the folders of some files, which dpkg needs, and sorts all by name.
func withFolders(files []entry) []entry {
	all := slices.Clone(files)
	for _, file := range files {
		for folder, _ := path.Split(file.name); folder != ""; folder, _ = path.Split(strings.TrimSuffix(folder, "/")) {
			all = append(all, entry{name: folder})
		}
	}
	slices.SortFunc(all, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	return slices.CompactFunc(all, func(a, b entry) bool { return a.name == b.name })
}

// tarArchive returns a .tar.gz whose files belong to root.
func tarArchive(files []entry, modified time.Time) ([]byte, error) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, e := range withFolders(files) {
		header := &tar.Header{
			Name: e.name, Size: int64(len(e.data)), Mode: int64(e.mode()), ModTime: modified, Uname: "root", Gname: "root",
			Typeflag: tar.TypeReg, Format: tar.FormatGNU, // dpkg does not read PAX headers
		}
		if e.isFolder() {
			header.Typeflag = tar.TypeDir
		}
		if err := w.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := w.Write(e.data); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return gzipped(archive.Bytes()), nil
}

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(data) // a buffer takes everything
	_ = w.Close()
	return packed.Bytes()
}

func zipArchive(files []entry, modified time.Time) ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, e := range files {
		header := &zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: modified}
		header.SetMode(e.mode())
		file, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := file.Write(e.data); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}
