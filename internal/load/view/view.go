// Package view places the camera in a loaded scene.
//
// It converts a camera from the file, aims one at a point, or fits one to the scene's geometry. It also
// answers the few geometric queries that come before any device has built a BVH: the distance to focus at,
// and the volumes that contain the camera.
package view

import (
	"context"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

// Options say where to look from. The zero value takes the scene's first camera or, if it has none,
// frames the whole scene.
//
// The released type scene.View is defined as this one, so fields may be added but not changed.
type Options struct {
	// Camera is the name of a camera or of its node, or an index into the file's cameras.
	Camera string
	// From and At, if both are set, place a perspective camera with +Y up.
	From, At *[3]float64
	// FOV, if not 0, is the vertical field of view in degrees.
	FOV float64
	// Aspect is the image's width over its height. If it is 0, the camera's own is used, or 4:3.
	Aspect float64
	// Fit widens a camera of the file vertically, if Aspect would otherwise crop the width that it states.
	Fit bool
	// Aperture is the diameter of a thin lens, and Focus the distance to its plane of focus. If Focus
	// is 0, it is the distance to At, or else to the surface in the middle of the image.
	Aperture, Focus float64
	// Orbit, if not nil, rotates the camera by that many degrees, anticlockwise from above, about the
	// vertical axis through At or else through the middle of the scene. The automatic camera is then
	// fitted so that the scene stays in view at every angle.
	Orbit *float64

	// Angles, if not nil, is the direction from the scene to the automatic camera, in degrees: its azimuth,
	// anticlockwise from +Z as seen from above, and its elevation. That camera then replaces the file's.
	Angles *[2]float64
	// Subject, if not empty, lists the nodes that the automatic camera frames; see [NodeSeparator]. That camera
	// then replaces the file's.
	Subject string
	// Trim is what the automatic camera and the ground leave out of account.
	Trim Trim
	// Fill, if not 0, is the fraction of the image's width or height that the automatic camera fills.
	Fill float64
	// AutomaticFOV, if not 0, is the default of FOV for the automatic camera.
	AutomaticFOV float64
}

// Scene is all that this package needs of a loaded scene. The loader fills it in.
type Scene struct {
	// File names the scene in errors.
	File string
	// Cameras are the file's cameras, in the depth-first order of their nodes.
	Cameras []NodeCamera
	// World returns the geometry in the pose that is being rendered, with its deformations applied.
	World func() *geometry.World
	// EachPose visits the geometry at count evenly spaced times of the animation, from its start to its
	// end. For a scene that is not animated, it visits World once.
	EachPose func(ctx context.Context, count int, visit func(*geometry.World)) error
	// FindNodes marks the nodes of a node list and their descendants, by their indices.
	FindNodes func(list string) ([]bool, error)
	// Extents is shared by all the frames of one animation, so that their poses are measured once.
	Extents *ExtentCache
}

// NodeCamera is a glTF camera at a node.
type NodeCamera struct {
	Node, Index int // into the file's nodes and cameras
	NodeName    string
	ToWorld     xform.Transform
	Source      gltf.Camera
}
