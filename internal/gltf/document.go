// Package gltf reads glTF 2.0 files, as text (.gltf) or in the binary container (.glb).
//
// [Open] returns a [Document] whose structs mirror the specification's objects, with its defaults
// applied. Whatever may be absent, an index included, is a pointer. Every index in an open Document
// is in range and every enumeration has one of its constants, so callers need no checks of their own.
//
// The structs are also the schema: their tags give defaults, ranges and the targets of indices, and
// their check methods hold the other rules. See schema.go before adding an extension.
package gltf

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Document is a valid glTF file with its buffers loaded. Its methods are safe for concurrent use.
type Document struct {
	Asset              Asset
	ExtensionsUsed     []string
	ExtensionsRequired []string // the caller must refuse those that it does not implement

	Scene      *int `ref:"scenes"`
	Scenes     []Scene
	Nodes      []Node
	Meshes     []Mesh
	Cameras    []Camera
	Materials  []Material
	Textures   []Texture
	Samplers   []Sampler
	Images     []Image
	Animations []Animation
	Skins      []Skin

	Accessors   []Accessor
	BufferViews []BufferView
	Buffers     []Buffer

	Extensions DocumentExtensions

	dir    string // what relative URIs start from
	shared *shared
}

// shared is all that changes after Open, and what the copies of a Document have in common.
type shared struct {
	repairs repairs
	files   sync.Map // a set of paths
}

// Options are the choices in opening a file.
type Options struct {
	// AssetRoot is a folder that URIs may reach, beside the file's own and the working directory.
	AssetRoot string
}

// Files returns, sorted, every file that has been read for the document so far, itself included, and
// those that were looked for and not found.
func (d *Document) Files() []string {
	var paths []string
	for path := range d.shared.files.Range {
		paths = append(paths, path.(string))
	}
	slices.Sort(paths)
	return paths
}

// DocumentExtensions holds the extensions of the root object.
type DocumentExtensions struct {
	Variants struct{ Variants []Variant } `key:"KHR_materials_variants"`
	Punctual struct{ Lights []Light }     `key:"KHR_lights_punctual"`
}

// Asset describes the file itself.
type Asset struct {
	Version    string `required:"true"`
	MinVersion string
	Generator  string
	Copyright  string
}

func (a *Asset) check() error {
	if major, _, _ := strings.Cut(a.Version, "."); major != "2" {
		return fmt.Errorf("glTF version %q is unsupported; convert the file to glTF 2.0", a.Version)
	}
	if a.MinVersion != "" && a.MinVersion != "2.0" {
		return fmt.Errorf("minVersion %q is unsupported; export the file as glTF 2.0", a.MinVersion)
	}
	return nil
}

// Open reads and validates the file at path, which is taken for text or GLB by its content. Buffers
// are loaded now and images on demand. An error is one line: the path, the place in the file, the cause.
func Open(path string, _ Options) (*Document, error) {
	d := &Document{dir: filepath.Dir(path), shared: &shared{}}
	d.shared.files.Store(path, nil)
	if err := d.load(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

func (d *Document) load(path string) error {
	file, err := readRegular(path, wholeFile)
	if err != nil {
		return err
	}
	text, bin, err := unpack(file)
	if err != nil {
		return err
	}
	if err := d.parse(text); err != nil {
		return err
	}
	if err := d.loadBuffers(bin); err != nil {
		return err
	}
	return d.validate()
}

func (d *Document) parse(text []byte) error {
	if err := checkSyntax(text); err != nil {
		return err
	}

	// The version comes first, because the rest of a glTF 1.0 file has other types.
	var head struct{ Asset *Asset }
	if _, err := decode(text, &head, &d.shared.repairs); err != nil {
		return err
	}
	if head.Asset == nil {
		return errors.New("not a glTF 2.0 file: asset is missing")
	}

	references, err := decode(text, d, &d.shared.repairs)
	if err != nil {
		return err
	}
	return d.checkReferences(references)
}
