package gltf

import (
	"errors"
	"fmt"
)

// LightProfile is the location of an IES LM-63 file, by EXT_lights_ies.
type LightProfile struct {
	URI        string `key:"uri"`
	BufferView *int   `ref:"bufferViews"`
}

func (p *LightProfile) check() error { return checkLocation(p.URI, p.BufferView) }

// ProfileLight is a point light with such a profile, aimed down its node's -Z.
type ProfileLight struct {
	Profile    int        `key:"light" required:"true" ref:"light profiles"`
	Multiplier float32    `default:"1" clamp:"0 inf"`
	Color      [3]float32 `default:"[1,1,1]" clamp:"0 1"` // linear
}

// ProfileData returns the bytes of a light profile's file, which the caller must not change, and their place
// in the document.
func (d *Document) ProfileData(profile int) (data []byte, place string, err error) {
	place, p := fmt.Sprintf("EXT_lights_ies.lights[%d]", profile), &d.Extensions.IES.Lights[profile]
	if p.BufferView == nil {
		data, err = d.ReadFile(place, p.URI)
	} else if data, err = d.viewData(*p.BufferView); err != nil {
		err = fmt.Errorf("%s: %w", place, err)
	}
	return data, place, err
}

// ImageLight is an environment of EXT_lights_image_based. Its spherical harmonics and its blurred levels are
// a rasterizer's approximations of the first level, and are not used.
type ImageLight struct {
	Rotation       [4]float64 `default:"[0,0,0,1]"` // a quaternion x, y, z, w; not zero
	Intensity      float32    `default:"1" clamp:"0 inf"`
	SpecularImages [][6]int   `required:"true" ref:"images"` // by level, the faces +X, -X, +Y, -Y, +Z and -Z
}

// Transform returns the matrix of its rotation, by columns.
func (l *ImageLight) Transform() [16]float64 { return l.asNode().Transform() }

func (l *ImageLight) asNode() *Node { return &Node{Rotation: l.Rotation, Scale: [3]float64{1, 1, 1}} }

func (l *ImageLight) check() error {
	if len(l.SpecularImages) == 0 {
		return errors.New("specularImages is empty")
	}
	return l.asNode().check()
}
