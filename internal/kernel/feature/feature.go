// Package feature names the parts of the kernel that a scene may do without.
//
// A GPU driver inlines the whole kernel, so code that cannot run still costs compile time and
// registers. A scene's Set becomes a specialization constant, and the driver drops the rest.
package feature

// Set is a set of features. Materials have one each, and the scene has their union and its own.
type Set uint64

// The features.
const (
	Textures Set = 1 << iota // a material has textures
	Alpha                    // a material has alpha MASK or BLEND
	NormalMap
	Unlit

	Specular // a material has microfacets, of a metal or over its base
	Anisotropy
	Iridescence
	Clearcoat
	ClearcoatNormalMap
	Sheen
	DiffuseTransmission
	ThinGlass  // specular transmission through a sheet
	SolidGlass // specular transmission into a volume
	Dispersion

	Volumes         // a material bounds a volume
	TouchingVolumes // there are several, so their boundaries may coincide
	Media           // a volume scatters, or has an invisible boundary
	Invisible       // the latter
	Grids           // a medium has a density grid
	Conductor       // a metal has measured n and k
	Sky             // the environment is the spectral sky

	PunctualLights   // there are point or spot lights
	Suns             // there are directional lights
	EmissiveSurfaces // a material emits
	EnvironmentMap   // the environment is an image
	MeasuredSpectra  // a spectrum is a blackbody or a table

	Shapes   // there are spheres or capsules
	Caustics // there are both clear glass and small lights, so light is sought through the glass

	MoreUVSets     // a material reads more than two sets of texture coordinates
	UnlitEmission  // an unlit material adds an emission to its base colour
	LightProfiles  // a point light has a measured distribution
	EmissiveShapes // spheres or capsules are sampled as lights
	Glows          // so is the grid of a medium

	// A vertex reads all its textures at one call site. Each of these adds one that reads them at another time.
	AlphaMaps    // during traversal
	SheetMaps    // of thin glass, along a shadow ray
	EmissionMaps // of an emitter that a ray or a light sample finds
	TintMaps     // where a path enters a medium

	// These are a job's, not a scene's.
	Guides           // the film has guides
	Ground           // there is a shadow catcher
	TransparentGlass // the background and the shadow catcher show through clear glass
	IndirectClamp    // indirect light is clamped
	Learning         // there is a guide, or a pilot render to learn one from

	// Layers are all that make a BSDF more than Lambertian.
	Layers = Specular | Clearcoat | Sheen | DiffuseTransmission
	// Transmission is all that lets light through a surface.
	Transmission = DiffuseTransmission | ThinGlass | SolidGlass
	// Rare are those that most scenes do without. The CPU has a second, leaner kernel for those scenes.
	Rare = Anisotropy | Iridescence | Sheen | DiffuseTransmission | Dispersion | Media | Invisible | Grids | Conductor | Sky |
		MeasuredSpectra | Shapes | Caustics | MoreUVSets | UnlitEmission | LightProfiles | EmissiveShapes | Glows
)

// Compiled reports whether the running kernel has any of f. As Go it has everything.
//
//glsl:call feature_compiled
func Compiled(f Set) bool { return f != 0 }

// OnGPU chooses between two ways to the same result, where a GPU and a CPU have opposite needs.
//
//glsl:call feature_onGPU
func OnGPU() bool { return false }

// Has reports whether s holds any of f. On a GPU it is a constant false if the scene has none.
//
//glsl:call feature_has
func (s Set) Has(f Set) bool { return Compiled(f) && s&f != 0 }
