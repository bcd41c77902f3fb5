package request

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/metatron-render/metatron"
)

// The flags here parse their own syntax. Ranges are the library's to check. Each prints no default,
// since its usage text describes one.

type sizeFlag struct{ width, height *int }

func (sizeFlag) Type() string   { return "WxH" }
func (sizeFlag) String() string { return "" }

func (f sizeFlag) Set(text string) error {
	w, h, _ := strings.Cut(strings.ToLower(text), "x")
	width, badWidth := strconv.Atoi(w)
	height, badHeight := strconv.Atoi(h)
	if badWidth != nil || badHeight != nil || width < 1 || height < 1 {
		return errors.New("want a width and a height, such as 1920x1080")
	}
	*f.width, *f.height = width, height
	return nil
}

type pointFlag struct{ point **[3]float64 }

func (pointFlag) Type() string   { return "X,Y,Z" }
func (pointFlag) String() string { return "" }

func (f pointFlag) Set(text string) error {
	var point [3]float64
	fields := strings.Split(text, ",")
	for i, field := range fields {
		value, ok := parseFinite(field)
		if !ok || len(fields) != len(point) {
			return errors.New("want three numbers, such as 0,1.5,4")
		}
		point[i] = value
	}
	*f.point = &point
	return nil
}

// positiveFlag is a number for which the library takes 0 to mean the default.
type positiveFlag struct{ value *float64 }

func (positiveFlag) Type() string   { return "NUMBER" }
func (positiveFlag) String() string { return "" }

func (f positiveFlag) Set(text string) error {
	value, ok := parseFinite(text)
	if !ok || value <= 0 {
		return errors.New("want a number above 0")
	}
	*f.value = value
	return nil
}

// optionalFlag is a number whose absence means something else than 0.
type optionalFlag struct{ value **float64 }

func (optionalFlag) Type() string   { return "NUMBER" }
func (optionalFlag) String() string { return "" }

func (f optionalFlag) Set(text string) error {
	value, ok := parseFinite(text)
	if !ok {
		return errors.New("want a number")
	}
	*f.value = &value
	return nil
}

type shardFlag struct{ shard *metatron.Shard }

func (shardFlag) Type() string   { return "I/N" }
func (shardFlag) String() string { return "" }

func (f shardFlag) Set(text string) (err error) {
	*f.shard, err = metatron.ParseShard(text)
	return err
}

type durationFlag struct{ duration *time.Duration }

func (durationFlag) Type() string   { return "TIME" }
func (durationFlag) String() string { return "" }

func (f durationFlag) Set(text string) (err error) {
	if _, plain := parseFinite(text); plain {
		text += "s"
	}
	if *f.duration, err = time.ParseDuration(text); err != nil || *f.duration <= 0 {
		return errors.New("want a number of seconds above 0, or a time such as 1h30m")
	}
	return nil
}

type exposureFlag struct{ out *Outputs }

func (exposureFlag) Type() string   { return "EV|auto" }
func (exposureFlag) String() string { return "" }

func (f exposureFlag) Set(text string) error {
	stops, ok := parseFinite(text)
	if !ok && text != "auto" {
		return errors.New("want a number of stops, or auto")
	}
	f.out.Display.Exposure, f.out.Display.AutoExposure, f.out.exposed = stops, !ok, true
	return nil
}

func parseFinite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}
