package scene

import (
	"cmp"
	"slices"

	"github.com/metatron-render/metatron/internal/gltf"
)

// Info says what a file holds. Counts of meshes, triangles, lights and cameras are of the scene that
// would be rendered; the others are of the whole file.
type Info struct {
	Generator string `json:"generator"`

	Nodes              int `json:"nodes"`
	Meshes             int `json:"meshes"`
	Instances          int `json:"instances"`
	Triangles          int `json:"triangles"`           // each mesh counted once
	InstancedTriangles int `json:"instanced_triangles"` // each instance counted
	Materials          int `json:"materials"`
	Textures           int `json:"textures"`
	Lights             int `json:"lights"`

	Cameras    []CameraInfo `json:"cameras"`
	Animations []string     `json:"animations"`
	Variants   []string     `json:"variants"`
	Extensions []string     `json:"extensions"`

	// Unsupported lists what a render would leave out.
	Unsupported []string `json:"unsupported"`
	// Renderable is false if the file requires an extension that is not supported.
	Renderable bool `json:"renderable"`
}

// CameraInfo names a camera.
type CameraInfo struct {
	Index int    `json:"index"`
	Name  string `json:"name"`
	Type  string `json:"type"` // "perspective" or "orthographic"
}

// Describe validates a file's structure and says what it holds, without decoding meshes or images.
func Describe(file string) (*Info, error) {
	doc, err := gltf.Open(file)
	if err != nil {
		return nil, err
	}
	placed := placeNodes(doc)
	info := &Info{
		Generator: doc.Asset.Generator,
		Nodes:     len(doc.Nodes), Instances: len(placed.meshes), Lights: len(placed.lights),
		Materials: len(doc.Materials), Textures: len(doc.Textures),
		Cameras: []CameraInfo{}, Animations: []string{}, Extensions: append([]string{}, doc.ExtensionsUsed...),
		Variants: variantNames(doc), Unsupported: unsupported(doc),
		Renderable: !slices.ContainsFunc(doc.ExtensionsRequired, func(name string) bool { return !supported(name) }),
	}
	sizes := map[int]int{}
	for _, p := range placed.meshes {
		size, seen := sizes[p.item]
		if !seen {
			for i := range doc.Meshes[p.item].Primitives {
				size += doc.TriangleCount(&doc.Meshes[p.item].Primitives[i])
			}
			sizes[p.item], info.Triangles = size, info.Triangles+size
		}
		info.InstancedTriangles += size
	}
	info.Meshes = len(sizes)
	for _, c := range placed.cameras {
		info.Cameras = append(info.Cameras, CameraInfo{c.item, cmp.Or(c.source.Name, c.nodeName), c.source.Type})
	}
	for _, animation := range doc.Animations {
		info.Animations = append(info.Animations, animation.Name)
	}
	return info, nil
}
