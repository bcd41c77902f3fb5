package option

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// Size is a width and a height, such as 1920x1080.
func Size(width, height *int) Value {
	return Custom("WxH", func(text string) error {
		first, second, _ := strings.Cut(strings.ToLower(text), "x")
		w, badWidth := strconv.Atoi(first)
		h, badHeight := strconv.Atoi(second)
		if badWidth != nil || badHeight != nil || w < 1 || h < 1 {
			return errors.New("want a width and a height, such as 1920x1080")
		}
		*width, *height = w, h
		return nil
	}, width, height).JoinedBy("x")
}

// Triple is a point or a colour, which is nil unless the flag is given.
func Triple(field **[3]float64) Value {
	return Parsed(field, "X,Y,Z", func(text string) (*[3]float64, error) {
		var triple [3]float64
		items := strings.Split(text, ",")
		for i, item := range items {
			value, ok := ParseFinite(item)
			if !ok || len(items) != len(triple) {
				return nil, errors.New("want three numbers, such as 0,1.5,4")
			}
			triple[i] = value
		}
		return &triple, nil
	})
}

// Angles is an azimuth and an elevation, which are nil unless the flag is given.
func Angles(field **[2]float64) Value {
	return Parsed(field, "AZIMUTH,ELEVATION", func(text string) (*[2]float64, error) {
		first, second, _ := strings.Cut(text, ",")
		azimuth, isAzimuth := ParseFinite(first)
		elevation, isElevation := ParseFinite(second)
		if !isAzimuth || !isElevation {
			return nil, errors.New("want two angles in degrees, such as 30,20")
		}
		return &[2]float64{azimuth, elevation}, nil
	})
}

// Positive is a number above 0, for a field in which 0 means the default.
func Positive(field *float64) Value {
	return Parsed(field, "NUMBER", func(text string) (float64, error) {
		value, ok := ParseFinite(text)
		if !ok || value <= 0 {
			return 0, errors.New("want a number above 0")
		}
		return value, nil
	})
}

// Optional is a number that is nil unless the flag is given.
func Optional(field **float64) Value {
	return Parsed(field, "NUMBER", func(text string) (*float64, error) {
		value, ok := ParseFinite(text)
		if !ok {
			return nil, errors.New("want a number")
		}
		return &value, nil
	})
}

// Duration is a number of seconds, or a time such as 1h30m.
func Duration(field *time.Duration) Value {
	return Parsed(field, "TIME", func(text string) (time.Duration, error) {
		if _, plain := ParseFinite(text); plain {
			text += "s"
		}
		duration, err := time.ParseDuration(text)
		if err != nil || duration <= 0 {
			return 0, errors.New("want a number of seconds above 0, or a time such as 1h30m")
		}
		return duration, nil
	})
}

// ParseFinite reads a number that is neither infinite nor NaN. It returns 0 if there is none.
func ParseFinite(text string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}
