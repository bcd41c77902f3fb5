// Package scene turns a glTF file into the typed resource vectors that the kernel reads.
//
// It serves the renderer's other packages. Programs use the root package, metatron.
package scene

import (
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/albedo"
	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/spectrum"
)

// Options say how to load a scene. The zero value is the default.
type Options struct {
	// Environment is "auto", "none", "studio", "R,G,B" or the path of a map.
	Environment string
	// EnvironmentRotation turns it about +Y, anticlockwise from above, in degrees.
	EnvironmentRotation float64
	// EnvironmentIntensity, if not 0, scales it.
	EnvironmentIntensity float64
	// Variant names a set of materials of KHR_materials_variants.
	Variant string
	// Threads limits the parallel work; 0 uses every core.
	Threads int
	// Warn, if not nil, hears once of each kind of thing that is repaired or left out.
	Warn func(message string)
}

// Scene is a loaded file.
type Scene struct {
	path    string
	pool    *res.Pool
	root    *path.Scene
	cameras []placedCamera
}

// Resources returns the scene's pool and, in it, the root of all that the kernel reads.
func (s *Scene) Resources() (*res.Pool, *path.Scene) { return s.pool, s.root }

// loader is the state of one [Load].
type loader struct {
	doc      *gltf.Document
	options  Options
	warnings warnings
	pool     *res.Pool
	vectors  vectors
	root     *path.Scene

	materials map[int]*loadedMaterial // by glTF index; -1 is the default
	textures  textureSet
	arrays    arrayCache
}

// Load reads a .gltf or .glb file with its images and its environment. Errors name the file and the
// place in it.
func Load(ctx context.Context, file string, options Options) (*Scene, error) {
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	doc, err := gltf.Open(file)
	if err != nil {
		return nil, err
	}
	l := &loader{doc: doc, options: options, pool: res.NewPool(), materials: map[int]*loadedMaterial{}}
	l.root = res.New(l.pool, path.Scene{
		Colors:  spectrum.NewTables(l.pool),
		Albedos: albedo.NewTables(l.pool),
		Sobol:   sample.NewMatrices(l.pool),
	})
	placed := placeNodes(doc)

	// The environment is no part of the file, so its errors and warnings do not carry the file's name.
	var sky environment
	var reading errgroup.Group
	reading.Go(func() (err error) {
		sky, err = readEnvironment(l.pool, &options, len(placed.lights) > 0)
		return err
	})
	meshes, err := l.decode(ctx, placed)
	if skyErr := reading.Wait(); err == nil && skyErr != nil {
		return nil, skyErr
	}
	if err == nil {
		err = l.assemble(ctx, placed, meshes, sky)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}

	if options.Warn != nil {
		for _, message := range l.warnings.lines() {
			options.Warn(file + ": " + message)
		}
		if sky.warning != "" {
			options.Warn(sky.warning)
		}
	}
	return &Scene{path: file, pool: l.pool, root: l.root, cameras: placed.cameras}, nil
}

// decode fills the vectors of materials, textures and meshes. Every place is reserved here, in the
// file's order; the slow work of filling them is then done in parallel.
func (l *loader) decode(ctx context.Context, placed *placements) (map[int]*loadedMesh, error) {
	if err := l.checkSupport(); err != nil {
		return nil, err
	}
	if err := l.vectors.init(l.pool); err != nil {
		return nil, err
	}
	meshes, meshTasks, err := l.planMeshes(placed)
	if err != nil {
		return nil, err
	}
	workers, workCtx := errgroup.WithContext(ctx)
	workers.SetLimit(l.options.Threads)
	for _, task := range append(l.imageTasks(), meshTasks...) {
		workers.Go(func() error {
			if err := workCtx.Err(); err != nil {
				return err
			}
			return task()
		})
	}
	return meshes, workers.Wait()
}

// assemble places the meshes and lights, and seals the pool.
func (l *loader) assemble(ctx context.Context, placed *placements, meshes map[int]*loadedMesh, sky environment) error {
	emitting, err := l.instantiate(placed.meshes, meshes)
	if err != nil {
		return err
	}
	lights, err := l.gatherLights(placed.lights, emitting, sky)
	if err != nil {
		return err
	}
	l.root.World.Table = l.pool.Seal()
	return l.buildLights(ctx, lights)
}
