package metatron

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
)

// settingsOf returns what files record of a render: all that shapes its pixels, and nothing that
// tells one run or machine from another.
func settingsOf(o *Options, device string) map[string]string {
	settings := map[string]string{
		"metatron/format":      "1",
		"metatron/version":     Version,
		"metatron/device":      device,
		"metatron/spp":         strconv.Itoa(o.Samples),
		"metatron/max-depth":   strconv.Itoa(o.MaxDepth),
		"metatron/seed":        strconv.FormatUint(o.Seed, 10),
		"metatron/filter":      cmp.Or(o.Filter, defaultFilter),
		"metatron/env":         filepath.Base(cmp.Or(o.Environment, "auto")),
		"metatron/transparent": strconv.FormatBool(o.Transparent),
	}
	for name, text := range map[string]string{"metatron/camera": o.Camera, "metatron/variant": o.Variant, "metatron/scene": o.Scene, "metatron/animation": o.Animation} {
		if text != "" {
			settings[name] = text
		}
	}
	for name, value := range map[string]float64{
		"metatron/fov": o.FOV, "metatron/aperture": o.Aperture, "metatron/focus": o.Focus, "metatron/clamp": o.Clamp,
		"metatron/env-rotation": o.EnvironmentRotation, "metatron/env-intensity": o.EnvironmentIntensity,
	} {
		if value != 0 {
			settings[name] = fmt.Sprint(value)
		}
	}
	for name, value := range map[string]*float64{"metatron/time": o.Time, "metatron/orbit": o.Orbit} {
		if value != nil {
			settings[name] = fmt.Sprint(*value)
		}
	}
	for name, p := range map[string]*[3]float64{"metatron/look-from": o.LookFrom, "metatron/look-at": o.LookAt, "metatron/background": o.Background} {
		if p != nil {
			settings[name] = fmt.Sprintf("%v,%v,%v", p[0], p[1], p[2])
		}
	}
	return settings
}
