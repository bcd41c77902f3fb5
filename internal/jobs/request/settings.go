package request

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/base/option"
)

// Setting is one use of a flag of render, in a form that can be stored and combined.
type Setting struct {
	Flag  string `json:"flag"` // its long name, without dashes
	Value string `json:"value"`
}

// Settings are flags in the order in which they apply.
type Settings []Setting

// Flags returns a new set of render's flags.
func Flags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("render", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	New(flags)
	return flags
}

// Record adds render's flags to a set. Parsing checks their values, and appends them to the result.
func Record(flags *pflag.FlagSet) *Settings {
	settings := new(Settings)
	flags.SortFlags = false
	Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.DefValue == "[]" { // which help leaves out only for pflag's own types
			flag.DefValue = ""
		}
		flag.Value = recorder{flag.Value, flag.Name, flag.DefValue, settings}
		flags.AddFlag(flag)
	})
	return settings
}

type recorder struct {
	pflag.Value
	name, initial string
	settings      *Settings
}

func (r recorder) String() string { return r.initial }

func (r recorder) Set(text string) error {
	*r.settings = append(*r.settings, Setting{r.name, text})
	return r.Value.Set(text)
}

// Request returns the request for a scene with these settings.
func (s Settings) Request(scene string) (*Request, error) {
	args := make([]string, len(s))
	for i, setting := range s {
		args[i] = fmt.Sprintf("--%s=%s", setting.Flag, setting.Value)
	}
	return Parse(scene, args)
}

// Has reports whether a flag is set.
func (s Settings) Has(flag string) bool {
	return slices.ContainsFunc(s, func(setting Setting) bool { return setting.Flag == flag })
}

// Values returns what a flag is set to, each time that it is.
func (s Settings) Values(flag string) (values []string) {
	for _, setting := range s {
		if setting.Flag == flag {
			values = append(values, setting.Value)
		}
	}
	return values
}

// Without returns a copy that lacks some flags.
func (s Settings) Without(flags ...string) Settings {
	return slices.DeleteFunc(slices.Clone(s), func(setting Setting) bool { return slices.Contains(flags, setting.Flag) })
}

// With returns a copy in which the later settings replace all of the same flags.
func (s Settings) With(later ...Setting) Settings {
	return append(slices.DeleteFunc(slices.Clone(s), func(setting Setting) bool { return Settings(later).Has(setting.Flag) }), later...)
}

// pathLike tells the path of an environment map from a colour or a word such as "studio".
var pathLike = regexp.MustCompile(`[/\\]|\.[A-Za-z]+$`)

// isPath reports whether the value names a file or a folder.
func (s Setting) isPath() bool {
	use := Lookup(s.Flag).Path
	if use == option.InputOrWord {
		return pathLike.MatchString(s.Value)
	}
	return use != option.NoPath && s.Value != ""
}

// MapPaths returns a copy with each path changed.
func (s Settings) MapPaths(change func(path string) string) Settings {
	changed := slices.Clone(s)
	for i, setting := range s {
		if setting.isPath() {
			changed[i].Value = change(setting.Value)
		}
	}
	return changed
}

// In returns a copy whose relative paths start from a folder.
func (s Settings) In(folder string) Settings {
	return s.MapPaths(func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(folder, path)
	})
}
