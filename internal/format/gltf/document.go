// Package gltf reads glTF 2.0 files, as text (.gltf) or in the binary container (.glb).
//
// [Open] returns a [Document] whose structs mirror the specification's objects, with its defaults
// applied. Whatever may be absent, an index included, is a pointer. Every index in an open Document
// is in range and every enumeration has one of its constants, so callers need no checks of their own.
// What exporters commonly get wrong is repaired and listed by [Document.Warnings]; limits.go bounds the rest.
//
// The structs are also the schema: their tags give defaults, ranges and the targets of indices, and
// their check methods hold the other rules. See schema.go before adding an extension.
package gltf

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// Document is a valid glTF file with its buffers loaded. Its methods are safe for concurrent use, and
// a shallow copy shares its data, warnings and files.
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

	shared *shared
}

// shared holds the locks and caches, so that a Document can be copied.
type shared struct {
	repairs    *repairs
	notes      *repairs // on what is valid, though unusual
	assets     assets
	bufferSize int64        // the bytes that were read for buffers
	dracoSize  atomic.Int64 // the bytes that Draco has given so far
}

// DocumentExtensions holds the extensions of the root object.
type DocumentExtensions struct {
	Variants   struct{ Variants []Variant }    `key:"KHR_materials_variants"`
	Punctual   struct{ Lights []Light }        `key:"KHR_lights_punctual"`
	IES        struct{ Lights []LightProfile } `key:"EXT_lights_ies"`
	ImageBased struct{ Lights []ImageLight }   `key:"EXT_lights_image_based"`
	RTC        struct{ Center [3]float64 }     `key:"CESIUM_RTC"` // what all the root nodes are moved by
}

// Uses reports whether the document declares an extension.
func (d *Document) Uses(extension string) bool {
	return slices.Contains(d.ExtensionsUsed, extension) || slices.Contains(d.ExtensionsRequired, extension)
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

// Options are the choices in opening a file.
type Options struct {
	// AssetRoot is a folder that URIs may reach, beside the file's own and the working directory.
	AssetRoot string
	// Source holds the file and those that it refers to. URIs may reach the whole of an FS, and nothing else.
	Source files.Source
}

// Open reads and validates the file at path, which is taken for text or GLB by its content. Buffers
// are loaded now; images are read and geometry is decompressed on demand. An error is one line: the
// path, the place in the file, the cause. If a file is missing, the error is [io/fs.ErrNotExist].
func Open(path string, options Options) (*Document, error) {
	d := &Document{shared: &shared{repairs: newRepairs(), notes: newRepairs()}}
	d.shared.assets.source = options.Source
	d.shared.assets.visited.Store(path, nil)
	err := d.shared.assets.confine(filepath.Dir(path), options.AssetRoot)
	if err == nil {
		err = d.shared.assets.withFile(path, func(file *io.SectionReader) error { return d.load(file, filepath.Ext(path)) })
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

func (d *Document) load(file *io.SectionReader, extension string) error {
	text, bin, err := d.unpack(file, extension)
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

func (d *Document) parse(text *io.SectionReader) error {
	known := schemas{}
	outline, err := surveyDocument(text, known)
	if err != nil {
		return err
	}

	// The version comes first, because the rest of a glTF 1.0 file has other types.
	if outline.asset == none {
		return errors.New("not a glTF 2.0 file: asset is missing, as it may be in glTF 1.0")
	}
	if err := memory.Check("its objects", int(outline.size)); err != nil {
		return err
	}
	head := newDecoder(text, known)
	head.seek(outline.asset)
	if err := head.child(step{key: "asset"}, reflect.ValueOf(&d.Asset).Elem(), &field{}); err != nil {
		return err
	}

	body := newDecoder(text, known)
	body.lengths, body.repairs, body.notes = outline.lengths, d.shared.repairs, d.shared.notes
	body.peek()
	if err := body.members(reflect.ValueOf(d).Elem()); err != nil || body.err != nil {
		return cmp.Or(body.err, err)
	}
	return d.checkReferences(body.references)
}
