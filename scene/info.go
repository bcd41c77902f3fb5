package scene

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/animation"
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

	// Bounds is the box around the scene's vertices at rest. It is nil if there are none, or if they cannot be read.
	Bounds *Bounds `json:"bounds"`
	// NodeNames has the name of each node, by its index. Some may be empty.
	NodeNames []string `json:"node_names"`

	Cameras    []CameraInfo    `json:"cameras"`
	Scenes     []string        `json:"scenes"`
	Animations []AnimationInfo `json:"animations"`
	Variants   []string        `json:"variants"`
	Extensions []string        `json:"extensions"`

	// Unsupported lists what a render would leave out.
	Unsupported []string `json:"unsupported"`
	// Notes lists what is valid but worth knowing: attributes that a render generates, triangles without area,
	// and extensions that cannot change a picture.
	Notes []string `json:"notes"`
	// Renderable is false if the file requires an extension that is not supported.
	Renderable bool `json:"renderable"`
}

// CameraInfo names a camera.
type CameraInfo struct {
	Index int    `json:"index"`
	Name  string `json:"name"`
	Type  string `json:"type"` // "perspective" or "orthographic"
}

// AnimationInfo names an animation.
type AnimationInfo struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"` // the time of its last key
}

// Describe validates a file's structure and says what it holds, without decoding images or anything of a
// mesh but its positions and indices.
func Describe(file string, options Options) (*Info, error) {
	doc, err := gltf.Open(file, gltf.Options{AssetRoot: options.AssetRoot})
	if err != nil {
		return nil, err
	}
	h, err := hierarchyOf(doc, &Options{})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	placed := placeNodes(h, false)
	count := countScene(doc, placed)
	info := &Info{
		Generator: doc.Asset.Generator,
		Nodes:     len(doc.Nodes), Meshes: count.meshes, Instances: count.instances, Lights: len(placed.lights) + len(placed.profiled),
		Triangles: count.triangles, InstancedTriangles: count.instancedTriangles,
		Materials: len(doc.Materials), Textures: len(doc.Textures), Bounds: measure(placed), NodeNames: nodeNames(doc),
		Scenes: sceneNames(doc), Cameras: []CameraInfo{}, Animations: []AnimationInfo{}, Variants: variantNames(doc),
		Extensions: append([]string{}, doc.ExtensionsUsed...), Unsupported: unsupported(doc), Notes: notes(placed),
		Renderable: !slices.ContainsFunc(doc.ExtensionsRequired, func(name string) bool { return !mayBeRequired(name) }),
	}
	for _, c := range placed.cameras {
		info.Cameras = append(info.Cameras, CameraInfo{c.Index, cmp.Or(c.Source.Name, c.NodeName), c.Source.Type})
	}
	for i, name := range animationNames(doc) {
		clip, err := animation.Read(doc, []int{i}, func(string, string) {})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		info.Animations = append(info.Animations, AnimationInfo{name, clip.End})
	}
	return info, nil
}
