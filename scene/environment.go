package scene

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/envmap"
)

// environment is a map or, if that has no texels, a colour.
type environment struct {
	key      environmentKey
	inputs   []stamp
	warnings []string

	pool     *res.Pool
	resource light.Environment
	estimate *light.Distant // nil if it is not sampled
	color    vec.Vec3

	sunIrradiance res.Buf[float32] // of a sky
	toSun         vec.Vec3
}

type environmentKey struct {
	name                string
	rotation, intensity float64
	sun                 Sun

	// Without a name, it is one of the file's image-based lights.
	imageLight int
	toCube     xform.Transform
}

// readEnvironment interprets the options of the environment. It returns the last one, if that will do.
func readEnvironment(ctx context.Context, source files.Source, last *environment, o *Options, hasLights bool) (env *environment, err error) {
	name := o.Environment
	if automatic := name == "" || name == "auto"; automatic && hasLights {
		name = "none"
	} else if automatic {
		name = "studio"
	}
	env = &environment{key: environmentKey{name: name, rotation: o.EnvironmentRotation, intensity: cmp.Or(o.EnvironmentIntensity, 1), sun: o.Sun}, pool: res.NewPool()}
	if last != nil && last.key == env.key && unchanged(last.inputs) {
		return last, nil
	}
	var image *envmap.Map
	switch {
	case name == "none":
		return env, nil
	case name == "sky":
		if err := env.computeSky(ctx, o.Threads); err != nil {
			return nil, err
		}
		return env, nil
	case name == "studio":
		image = envmap.Studio()
	case name == "photo-studio":
		image = envmap.PhotoStudio()
	case looksLikeColor(name) && !source.Exists(name):
		if env.color, err = parseColor(name); err != nil {
			return nil, err
		}
		env.color = env.color.Scale(float32(env.key.intensity)).Min(vec.Splat3(maxMagnitude))
		return env, nil
	default:
		env.inputs = []stamp{stampOf(source, name)}
		kept, working := mapCost(source, name)
		if err := memory.Do("the map", kept+working, func() error { return env.load(source, name, o.Threads) }); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return env, nil
	}
	env.prepare(image)
	return env, nil
}

func (e *environment) load(source files.Source, file string, threads int) error {
	image, err := readMap(source, file, threads)
	if err != nil {
		return err
	}
	if count := image.Repair(); count > 0 {
		e.warnings = []string{fmt.Sprintf("%s: %d texels that are negative, infinite or NaN are repaired", file, count)}
	}
	e.prepare(image)
	return nil
}

// prepare makes a map the environment, with the key's intensity and rotation.
func (e *environment) prepare(image *envmap.Map) {
	image.Scale(float32(e.key.intensity))
	e.resource, e.estimate = image.Prepare(e.pool, e.key.rotation)
}

// environmentCost returns what [mapCost] does for the map that the options name, unless it is loaded already.
func environmentCost(source files.Source, last *environment, o *Options) (kept, working int) {
	if last != nil && last.key.name == o.Environment {
		return 0, 0
	}
	return mapCost(source, o.Environment)
}

// mapCost returns the bytes that a map will keep, and those that it takes besides while it loads. They are 0 for what
// is not the file of a map: reading it will say why.
func mapCost(source files.Source, name string) (kept, working int) {
	const longestHeader = 1 << 20
	_ = source.Read(name, func(content *io.SectionReader) error {
		start, err := io.ReadAll(io.LimitReader(content, longestHeader))
		if kept, working = envmap.Cost(start); kept > 0 {
			working += int(content.Size())
		}
		return err
	})
	return kept, working
}

func looksLikeColor(name string) bool {
	first, _, _ := strings.Cut(name, ",")
	_, notNumber := strconv.ParseFloat(strings.TrimSpace(first), 32)
	return notNumber == nil
}

func parseColor(text string) (vec.Vec3, error) {
	var rgb [3]float32
	fields := strings.Split(text, ",")
	for i, field := range fields {
		value, err := strconv.ParseFloat(strings.TrimSpace(field), 32)
		if valid := err == nil && value >= 0 && value <= maxMagnitude; !valid || len(fields) != len(rgb) {
			return vec.Vec3{}, fmt.Errorf("environment %q: a colour is R,G,B, three finite numbers that are not negative", text)
		}
		rgb[i] = float32(value)
	}
	return rgbOf(rgb), nil
}

func readMap(source files.Source, file string, threads int) (*envmap.Map, error) {
	data, err := source.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such file; an environment is auto, none, studio, sky, R,G,B or an .hdr or .exr file")
	}
	if err != nil {
		return nil, files.WithoutPath(err) // which the caller adds
	}
	return envmap.Decode(data, threads)
}

// addEnvironment puts the environment in the scene, and first among the distant lights if it is sampled.
func (b *builder) addEnvironment(env *environment, lights *lightList) (err error) {
	b.root.Lights.Environment, b.root.Lights.Disc = res.None, res.None
	resource := env.resource
	switch {
	case resource.Texels.Len() > 0:
		b.root.Features |= feature.EnvironmentMap
		b.pool.Share(env.pool)
	case env.color.Greatest() > 0:
		if resource.Uniform, err = b.illuminant(env.color); err != nil {
			return err
		}
	default:
		return nil
	}
	b.root.Lights.Environment, err = addResource[light.Environment](b, light.EnvironmentVariant, resource)
	if env.estimate != nil {
		estimate := *env.estimate
		estimate.Light = res.Tag[light.Light](b.root.Lights.Environment)
		lights.distant = append(lights.distant, estimate)
	}
	if err == nil && resource.Bands.Len() > 0 {
		return b.addSun(env, lights)
	}
	return err
}
