package gltftest

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Save writes the scene as one self-contained file: GLB if path ends in .glb, and otherwise text.
// The same calls give the same bytes.
func (b *Builder) Save(path string) error {
	encode := b.GLTF
	if strings.EqualFold(filepath.Ext(path), ".glb") {
		encode = b.GLB
	}
	data, err := encode()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return os.WriteFile(path, data, 0o666)
}

// GLTF returns the scene as JSON, with its buffer in a data URI.
func (b *Builder) GLTF() ([]byte, error) {
	if b.err != nil {
		return nil, b.err
	}
	uri := "data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString(b.buffer)
	return json.MarshalIndent(b.document(Object{"uri": uri}), "", " ")
}

// GLB returns the scene in the binary container.
func (b *Builder) GLB() ([]byte, error) {
	if b.err != nil {
		return nil, b.err
	}
	text, err := json.Marshal(b.document(nil))
	if err != nil {
		return nil, err
	}
	file := []byte("glTF\x02\x00\x00\x00size")
	file = appendChunk(file, "JSON", text, ' ')
	if len(b.buffer) > 0 {
		file = appendChunk(file, "BIN\x00", b.buffer, 0)
	}
	binary.LittleEndian.PutUint32(file[8:], uint32(len(file)))
	return file, nil
}

func appendChunk(file []byte, kind string, data []byte, filler byte) []byte {
	file = binary.LittleEndian.AppendUint32(file, uint32(len(data)+3)&^3)
	return pad(append(append(file, kind...), data...), filler)
}

// document assembles the root object, with the given fields on its buffer.
func (b *Builder) document(buffer Object) Object {
	scene := Object{}
	if len(b.roots) > 0 {
		scene["nodes"] = b.roots
	}
	root := Object{"asset": Object{"version": "2.0"}, "scene": 0, "scenes": []Object{scene}}
	for name, objects := range b.arrays {
		root[name] = objects
	}
	if len(b.buffer) > 0 {
		root["buffers"] = []Object{buffer.With(Object{"byteLength": len(b.buffer)})}
	}
	if len(b.lights) > 0 {
		root = root.With(Extension(punctual, Object{"lights": b.lights}))
	}

	used := map[string]bool{}
	findExtensions(root.With(b.Root), used)
	if len(used) > 0 {
		root["extensionsUsed"] = slices.Sorted(maps.Keys(used))
	}
	return root.With(b.Root)
}

// findExtensions adds the name of every extension within value to used.
func findExtensions(value any, used map[string]bool) {
	switch value := value.(type) {
	case []Object:
		for _, element := range value {
			findExtensions(element, used)
		}
	case Object:
		extensions, _ := value["extensions"].(Object)
		for name := range extensions {
			used[name] = true
		}
		for _, member := range value {
			findExtensions(member, used)
		}
	}
}
