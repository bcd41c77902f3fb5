// Package scene turns a glTF file into the typed resource vectors that the kernel reads.
//
// It serves the renderer's other packages. Programs use the root package, metatron.
package scene

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/parallel"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/load/view"
)

// Options say how to load a scene. The zero value is the default.
type Options struct {
	// Scene is the name or index of one of the file's scenes.
	Scene string
	// Variant names a set of materials of KHR_materials_variants.
	Variant string
	// Animated poses the scene at Time, in seconds, of Animation: a name or an index, a list of those with
	// commas between them, or "all". If it is empty, the first plays.
	Animated  bool
	Time      float64
	Animation string
	// PointRadius and LineRadius, if not 0, are those of points and lines, in world units.
	PointRadius, LineRadius float64
	// Width and Height are the image's, or 0 if they are not known. Lines of the default radius are thicker in a small one.
	Width, Height int
	// LitPoints lights the points and lines that have no normals, which are otherwise unlit.
	LitPoints bool
	// ZUp turns the scene so that the file's +Z points up, along +Y, and its -Y to the front, along +Z.
	ZUp bool
	// Hide lists the nodes to leave out with their descendants: names or indices, separated by NUL characters.
	Hide string
	// Cutaway opens closed shells towards a camera.
	Cutaway view.Cutaway

	// Cloth says what is simulated as cloth up to Time, besides what the file marks.
	Cloth cloth.Options

	// Environment is "auto", "none", "studio", "photo-studio", "sky", "R,G,B" or the path of a map.
	Environment string
	// EnvironmentRotation turns it about +Y, anticlockwise from above, in degrees.
	EnvironmentRotation float64
	// EnvironmentIntensity, if not 0, scales it.
	EnvironmentIntensity float64
	Sun                  Sun

	// AssetRoot is a further folder that the file's URIs may reach.
	AssetRoot string
	// AllowMissing leaves out a texture whose file is missing, with a warning.
	AllowMissing bool
	// MaxTextureSize, if not 0, shrinks each image that has a longer side than so many texels.
	MaxTextureSize int
	// Threads limits the parallel work; 0 uses every core.
	Threads int
}

// Scene is a file in one pose. It never changes.
type Scene struct {
	file     string
	asset    *asset // nil after [Loader.Forget]
	options  Options
	pool     *res.Pool
	root     *path.Scene
	origin   xform.Vector // of the kernel's world, in the file's
	cameras  []view.NodeCamera
	extents  *view.ExtentCache
	warnings []string
	advice   []string
	inputs   []stamp
	deform   func()

	materials     map[res.Tag[geometry.Material]]int // their indices in the file
	hasImageLight bool
	hasCloth      bool
}

// Resources returns the scene's pool and, in it, the root of all that the kernel reads.
func (s *Scene) Resources() (*res.Pool, *path.Scene) { return s.pool, s.root }

// Deform runs the scene's deformations on the host, if they have not run there yet.
func (s *Scene) Deform() { s.deform() }

// HasCloth reports whether any of the scene has been simulated.
func (s *Scene) HasCloth() bool { return s.hasCloth }

// Warnings returns one line for each kind of thing that was repaired or left out.
func (s *Scene) Warnings() []string { return s.warnings }

// Advice returns a line for each way in which the options and the view may not show all that the file's author
// meant. Unlike warnings, these are no faults of the file.
func (s *Scene) Advice(v View) []string {
	lines := slices.Clone(s.advice)
	if share := s.viewed().ShareInView(view.Options(v)); share < 0.99 {
		lines = append(lines, fmt.Sprintf("the image shows only %.0f%% of the camera's width; --fit-camera shows all of it", 100*share))
	}
	return mapSlice(lines, func(line string) string { return s.file + ": " + line })
}

// Files returns the files that the scene was made from, and those that were looked for in vain.
func (s *Scene) Files() []string {
	files := make([]string, len(s.inputs))
	for i, input := range s.inputs {
		files[i] = input.file
	}
	return files
}

// Loader loads scenes. It keeps the last file and environment decoded, as long as they are unchanged
// on the disk, so another frame or variant costs only what differs and shares the rest of its buffers.
// The zero Loader is ready for use by one goroutine at a time.
type Loader struct {
	source *files.Source // a pointer, so that a Loader stays comparable; nil for the disk
	tables *tables
	asset  *asset
	env    *environment
	last   *Scene
}

// UseSource says where later scenes and environments are read from.
func (l *Loader) UseSource(source files.Source) {
	if !source.Same(l.files()) {
		*l = Loader{source: &source, tables: l.tables}
	}
}

func (l *Loader) files() files.Source {
	if l.source == nil {
		return files.Source{}
	}
	return *l.source
}

// Forget lets go of the last file, whose memory can then serve the acceleration structures. Its scene can
// still be rendered, but can no longer be framed.
func (l *Loader) Forget() {
	if l.last != nil {
		l.last.asset = nil
	}
	*l = Loader{source: l.source}
}

// Watch returns a function that reports whether the files of the scene that was loaded last are still as they were.
func (l *Loader) Watch() func() bool {
	if l.last == nil {
		return func() bool { return false }
	}
	source, inputs := l.files(), l.last.inputs
	return func() bool { return source.Same(l.files()) && unchanged(inputs) }
}

// Load reads a .gltf or .glb file with its images and its environment. Errors name the file and the
// place in it.
func (l *Loader) Load(ctx context.Context, file string, options Options) (*Scene, error) {
	options.Threads = parallel.Threads(options.Threads)
	if last := l.last; last != nil && last.asset.file == file && last.options == last.asset.effective(options) && unchanged(last.inputs) {
		return last, nil
	}
	l.last = nil
	if l.tables == nil {
		l.tables = newTables()
	}
	if a := l.asset; a == nil || a.file != file || a.root != options.AssetRoot || !unchanged(a.inputs) {
		var err error
		l.asset = nil // so that its memory can serve the next
		if l.asset, err = openAsset(l.files(), file, options.AssetRoot, l.tables); err != nil {
			return nil, err
		}
	}
	s, err := l.build(ctx, l.asset.effective(options))
	if err != nil {
		l.asset = nil // it remembers its failures, which may not last
	}
	l.last = s
	return s, err
}

// effective drops what the file makes no use of from the options, so that a change of that needs no new scene.
func (a *asset) effective(options Options) Options {
	if !a.hasPointsOrLines {
		options.Width, options.Height = 0, 0
	}
	if !a.mayHaveCloth(&options) {
		options.Cloth = cloth.Options{Overrides: options.Cloth.Overrides}
	}
	return options
}

// forGeometry keeps the options that shape the meshes throughout an animation, before any is simulated.
func (o Options) forGeometry() Options {
	o.Time, o.Environment, o.EnvironmentRotation, o.EnvironmentIntensity, o.Sun = 0, "", 0, 0, Sun{}
	o.Cloth = cloth.Options{}
	return o
}

func (l *Loader) build(ctx context.Context, options Options) (*Scene, error) {
	a := l.asset
	b, err := a.newBuilder(options)
	if err == nil {
		err = b.simulate(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.file, err)
	}

	// The environment need not be part of the file, so its errors and warnings name their own source.
	var envErr error
	var reading sync.WaitGroup
	b.census.Environment, b.census.Working = environmentCost(l.files(), l.env, &options)
	err = b.buildWorld(ctx, func() {
		reading.Go(func() { l.env, envErr = b.environment(ctx, l.env) })
	})
	reading.Wait()
	if err == nil && envErr != nil {
		return nil, envErr
	}
	if err == nil {
		err = b.buildLights(ctx, l.env)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.file, err)
	}

	a.stampInputs()
	s := &Scene{
		file: a.file, asset: a, options: options, pool: b.pool, root: b.root, deform: b.deformer(),
		origin: b.placed.origin, cameras: b.placed.cameras, extents: a.extentCache(options), inputs: slices.Concat(a.inputs, l.env.inputs),
		advice: b.advice, hasImageLight: b.placed.imageLight() != nil, hasCloth: b.draped != nil,
	}
	s.materials = b.materialIndices()
	for _, message := range slices.Concat(a.doc.Warnings(), b.warnings.lines()) {
		s.warnings = append(s.warnings, a.file+": "+message)
	}
	s.warnings = append(s.warnings, l.env.warnings...)
	return s, nil
}
