package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/envmap"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
)

// environment is a map or, if that has no texels, a colour.
type environment struct {
	resource light.Environment
	estimate *light.Distant // nil if it is not sampled
	color    vec.Vec3
	warning  string
}

// readEnvironment interprets the options of the environment.
func readEnvironment(pool *res.Pool, o *Options, hasLights bool) (sky environment, err error) {
	name, intensity := o.Environment, float32(cmp.Or(o.EnvironmentIntensity, 1))
	var image *envmap.Map
	switch automatic := name == "" || name == "auto"; {
	case name == "none" || automatic && hasLights:
		return sky, nil
	case name == "studio" || automatic:
		image = envmap.Studio()
	case looksLikeColor(name):
		sky.color, err = parseColor(name)
		sky.color = sky.color.Scale(intensity).Min(vec.Splat3(largest))
		return sky, err
	default:
		if image, err = readMap(name); err != nil {
			return sky, fmt.Errorf("%s: %w", name, err)
		}
		if count := image.Repair(); count > 0 {
			sky.warning = fmt.Sprintf("%s: %d texels that are negative, infinite or NaN are set to zero", name, count)
		}
	}
	image.Scale(intensity)
	sky.resource, sky.estimate = image.Prepare(pool, o.EnvironmentRotation)
	return sky, nil
}

func looksLikeColor(name string) bool {
	first, _, _ := strings.Cut(name, ",")
	_, notNumber := strconv.ParseFloat(strings.TrimSpace(first), 32)
	_, notFile := os.Stat(name)
	return notNumber == nil && notFile != nil
}

func parseColor(text string) (vec.Vec3, error) {
	var rgb [3]float32
	fields := strings.Split(text, ",")
	for i, field := range fields {
		value, err := strconv.ParseFloat(strings.TrimSpace(field), 32)
		if sound := err == nil && value >= 0 && value <= largest; !sound || len(fields) != len(rgb) {
			return vec.Vec3{}, fmt.Errorf("environment %q: a colour is R,G,B, three finite numbers that are not negative", text)
		}
		rgb[i] = float32(value)
	}
	return rgbOf(rgb), nil
}

func readMap(file string) (*envmap.Map, error) {
	info, err := os.Stat(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such file; an environment is auto, none, studio, R,G,B or an .hdr or .exr file")
	}
	if err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, errors.Unwrap(err) // without the path, which the caller adds
	}
	return envmap.Decode(data)
}

// addEnvironment puts the environment in the scene, and first among the distant lights if it is sampled.
func (l *loader) addEnvironment(sky environment, lights *lightList) (err error) {
	l.root.Lights.Environment = res.None
	switch {
	case sky.resource.Texels.Len() > 0:
		l.root.Features |= feature.EnvironmentMap
	case sky.color.Greatest() > 0:
		if sky.resource.Uniform, err = l.illuminant(sky.color); err != nil {
			return err
		}
	default:
		return nil
	}
	l.root.Lights.Environment, err = l.vectors.environments.Append(sky.resource)
	if sky.estimate != nil {
		sky.estimate.Light = res.Tag[light.Light](l.root.Lights.Environment)
		lights.distant = append(lights.distant, *sky.estimate)
	}
	return err
}
