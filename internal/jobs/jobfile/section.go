package jobfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/jobs/request"
)

// section is a table on top of the defaults.
type section struct {
	scene    Value
	name     string
	settings request.Settings
	extra    map[string]Value
}

func (r *reader) readSection(defaults section, at location, table any) (section, error) {
	fields, ok := table.(map[string]any)
	if !ok && table != nil {
		return section{}, fmt.Errorf("%s: want a table of keys, under [defaults] or a name in double brackets", r.place(at))
	}
	s := section{scene: defaults.scene, name: defaults.name, extra: map[string]Value{}}
	maps.Copy(s.extra, defaults.extra)
	for _, at.key = range slices.Sorted(maps.Keys(fields)) {
		if err := r.readKey(&s, Value{at.key, r.place(at), fields[at.key]}); err != nil {
			return section{}, err
		}
	}
	for _, setting := range s.settings { // a flag overrides the default of the caller's key of its name
		if _, own := fields[setting.Flag]; own && slices.Contains(r.extra, setting.Flag) {
			return section{}, s.extra[setting.Flag].Errorf("it is given under flags too")
		}
		delete(s.extra, setting.Flag)
	}
	s.settings = defaults.settings.With(s.settings...)
	return s, nil
}

func (r *reader) readKey(s *section, v Value) (err error) {
	var settings request.Settings
	switch {
	case slices.Contains(r.extra, v.Key):
		s.extra[v.Key] = v
	case v.Key == "scene":
		s.scene = v
	case v.Key == "name":
		s.name, err = v.Text()
	case v.Key == "flags":
		settings, err = parseFlags(v)
	default:
		settings, err = r.parseKey(v)
	}
	for _, setting := range settings {
		if s.settings.Has(setting.Flag) {
			return v.Errorf("%s is given both as a key and under flags", setting.Flag)
		}
	}
	s.settings = append(s.settings, settings...)
	return err
}

// parseKey reads a flag that is written as a key. A list repeats a flag that can be repeated, and is
// otherwise joined with commas.
func (r *reader) parseKey(v Value) (request.Settings, error) {
	flag := request.Flags().Lookup(v.Key)
	if flag == nil {
		known := slices.Concat([]string{"scene", "name", "flags"}, r.extra, flagNames(""))
		return nil, fmt.Errorf("%s: unknown key %q; %s", v.Place, v.Key, cmp.Or(suggest(v.Key, known), "metatron render --help lists the flags"))
	}
	texts, err := v.List()
	if err != nil {
		return nil, err
	}
	if texts, err = request.Lookup(v.Key).Value.FromList(texts); err != nil {
		return nil, v.Errorf("%w", err)
	}
	var settings request.Settings
	for _, text := range texts {
		if err := flag.Value.Set(text); err != nil {
			return nil, v.Errorf("bad value %q: %s", text, explain(flag, err))
		}
		settings = append(settings, request.Setting{Flag: v.Key, Value: text})
	}
	return settings, checkAlone(v, settings)
}

// parseFlags reads the key flags: a list of arguments, or one string of them.
func parseFlags(v Value) (request.Settings, error) {
	args, err := v.Words()
	if err != nil {
		return nil, err
	}
	var settings request.Settings
	flags := request.Flags()
	err = flags.ParseAll(args, func(flag *pflag.Flag, text string) error {
		settings = append(settings, request.Setting{Flag: flag.Name, Value: text})
		if err := flag.Value.Set(text); err != nil {
			return fmt.Errorf("bad value %q for --%s: %s", text, flag.Name, explain(flag, err))
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, v.Errorf("%w%s", err, flagAdvice(err))
	case flags.NArg() > 0:
		return nil, v.Errorf("%q is not a flag; in a list, a flag and its value are two strings", flags.Arg(0))
	}
	return settings, checkAlone(v, settings)
}

// checkAlone finds values that are out of range whatever else is set, while their line is known.
func checkAlone(v Value, settings request.Settings) error {
	r, err := settings.Without("look-from", "look-at").Request("")
	if err == nil {
		err = cmp.Or(r.Options.Check(), r.Outputs.Display.Check())
	}
	if err != nil {
		return v.Errorf("%w", err)
	}
	return nil
}

func flagNames(prefix string) (names []string) {
	request.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, prefix+flag.Name) })
	return names
}

func (s *section) entries(place, dir string) ([]Entry, error) {
	if s.scene.Key == "" {
		return nil, fmt.Errorf("%s: the table names no scene; add scene = \"FILE\"", place)
	}
	patterns, err := s.scene.List()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, pattern := range patterns {
		matches, err := Glob(dir, pattern)
		if err != nil {
			return nil, s.scene.Errorf("%w", err)
		}
		for _, match := range matches {
			name := cmp.Or(s.name, match.Name)
			if s.name != "" && (match.wild || len(patterns) > 1) {
				name += "_" + match.Name
			}
			entries = append(entries, Entry{place, dir, match.Path, name, s.settings, s.extra})
		}
	}
	if len(entries) == 0 {
		return nil, s.scene.Errorf("the list is empty")
	}
	r, err := entries[0].Request()
	if err == nil {
		err = r.Options.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	return entries, nil
}
