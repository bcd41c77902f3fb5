package gltf

// Animation is a set of curves that play together.
type Animation struct {
	Name     string
	Channels []Channel
	Samplers []AnimationSampler
}

// Channel ties a curve to a property. Its Sampler is not checked against the animation's.
type Channel struct {
	Sampler int           `required:"true"`
	Target  ChannelTarget `required:"true"`
}

// ChannelTarget is a property of a node or, with KHR_animation_pointer, of anything.
type ChannelTarget struct {
	Node       *int   `ref:"nodes"`
	Path       string `required:"true"` // "translation", "rotation", "scale", "weights" or "pointer"
	Extensions struct {
		Pointer struct{ Pointer string } `key:"KHR_animation_pointer"`
	}
}

// AnimationSampler is a curve: key times, values and a way between them.
type AnimationSampler struct {
	Input         int           `required:"true" ref:"accessors"`
	Output        int           `required:"true" ref:"accessors"`
	Interpolation Interpolation `default:"\"LINEAR\""`
}

// Interpolation is the way a curve goes from key to key.
type Interpolation string

// The interpolations.
const (
	InterpolateStep   Interpolation = "STEP"
	InterpolateLinear Interpolation = "LINEAR"
	InterpolateCubic  Interpolation = "CUBICSPLINE" // each key has an in-tangent, a value and an out-tangent
)

func (i Interpolation) check() error {
	return oneOf(i, InterpolateStep, InterpolateLinear, InterpolateCubic)
}

// Skin is the joints that move a mesh.
type Skin struct {
	Name                string
	Joints              []int `required:"true" ref:"nodes"`
	InverseBindMatrices *int  `ref:"accessors"` // nil for identities
}
