package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
)

// rig is what deforms a mesh at one node.
type rig struct {
	node    int // -1 if it is the mesh's own, which every node can share
	weights []float32
	joints  []vec.Affine    // nil without a skin
	toWorld xform.Transform // of the space that the joints take vertices to
}

// needsOwnMesh reports whether a node needs its own copy of its mesh.
func needsOwnMesh(node *gltf.Node) bool { return node.Skin != nil || node.Weights != nil }

// rigOf returns the rig of a node's mesh. transforms gives those of all the nodes.
func (b *builder) rigOf(index int, transforms func() []xform.Transform) (rig, error) {
	node := &b.doc.Nodes[index]
	r := rig{node: -1, weights: b.doc.Meshes[*node.Mesh].Weights}
	if needsOwnMesh(node) {
		r.node = index
	}
	if node.Weights != nil {
		r.weights = node.Weights
	}
	hasJoints := func(primitive gltf.Primitive) bool {
		_, ok := primitive.Attributes["JOINTS_0"]
		return ok
	}
	if node.Skin == nil || !slices.ContainsFunc(b.doc.Meshes[*node.Mesh].Primitives, hasJoints) {
		return r, nil
	}
	joints, err := b.poseSkin(&b.doc.Skins[*node.Skin], transforms())
	if err != nil {
		return r, fmt.Errorf("skins[%d]: %w", *node.Skin, err)
	}

	// The instance takes the first joint's position and handedness. That keeps the vertices precise far
	// from the origin, and the front of a mirrored figure outside.
	r.toWorld = xform.Identity()
	r.toWorld.Origin, r.toWorld.X[0] = joints[0].Origin, math.Copysign(1, joints[0].Determinant())
	toObject := r.toWorld.Inverse()
	for _, joint := range joints {
		r.joints = append(r.joints, toObject.Mul(joint).Affine())
	}
	return r, nil
}

// poseSkin returns the transform by which each joint takes a vertex to the world.
func (b *builder) poseSkin(skin *gltf.Skin, transforms []xform.Transform) ([]xform.Transform, error) {
	if len(skin.Joints) == 0 {
		return nil, errors.New("it has no joints")
	}
	joints, err := memory.Make[xform.Transform]("its joints", len(skin.Joints))
	if err != nil {
		return nil, err
	}
	for i, node := range skin.Joints {
		joints[i] = transforms[node]
	}
	if skin.InverseBindMatrices == nil {
		return joints, nil
	}
	if a := &b.doc.Accessors[*skin.InverseBindMatrices]; a.Type != gltf.Mat4 || a.Count < len(joints) {
		return nil, fmt.Errorf("inverseBindMatrices has %d of type %s, for %d joints", a.Count, a.Type, len(joints))
	}
	numbers, err := b.doc.Floats(*skin.InverseBindMatrices)
	if err != nil {
		return nil, err
	}
	for i := range joints {
		var matrix [16]float64
		for k := range matrix {
			matrix[k] = float64(numbers[16*i+k])
		}
		if joints[i] = joints[i].Mul(xform.FromColumns(matrix)); !joints[i].Within(maxMagnitude) {
			return nil, fmt.Errorf("the transform of joint %d is not finite, or reaches past %g", i, maxMagnitude)
		}
	}
	return joints, nil
}

// deforms reports whether the rig moves a primitive's vertices.
func (r *rig) deforms(p *gltf.Primitive) bool {
	return r.joints != nil || len(p.Targets) > 0 && len(r.weights) > 0
}
