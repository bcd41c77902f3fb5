package option

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
)

// Recorder returns the name and the text of an option's recorded setting. An empty text is left out.
type Recorder func(Option) (name, text string)

// IfSet records an option unless it has its zero value, or the value that zero means. A new option must
// be left out at its default in this way, so that older checkpoints and shards still match.
func IfSet(o Option) (name, text string) {
	if o.Value.isZero() || o.text() == o.ZeroMeans {
		return o.Name, ""
	}
	return o.Name, o.text()
}

// Named records under another name than the option's.
func (r Recorder) Named(name string) Recorder {
	return func(o Option) (string, string) {
		_, text := r(o)
		return name, text
	}
}

// Always records an option even at its default. It is for those that files have recorded from the start.
func Always(o Option) (name, text string) { return o.Name, o.text() }

// As records a text that is derived from the option.
func As(text func() string) Recorder {
	return func(o Option) (string, string) { return o.Name, text() }
}

// Recorded returns the recorded settings by their names.
func (t Table) Recorded() map[string]string {
	settings := map[string]string{}
	for _, o := range t {
		if o.Record == nil {
			continue
		}
		if name, text := o.Record(o); text != "" {
			settings[name] = text
		}
	}
	return settings
}

// text writes the value as files record it. Stored files are compared with it, so it must not change.
func (o Option) text() string {
	texts := make([]string, len(o.Value.fields))
	for i, pointer := range o.Value.fields {
		texts[i] = format(reflect.ValueOf(pointer).Elem())
	}
	text := strings.Join(texts, o.Value.separator)
	if o.Value.isZero() {
		return cmp.Or(o.ZeroMeans, text)
	}
	return text
}

func format(field reflect.Value) string {
	if field = reflect.Indirect(field); !field.IsValid() {
		return ""
	}
	if kind := field.Kind(); kind != reflect.Array && kind != reflect.Slice {
		return fmt.Sprint(field.Interface())
	}
	items := make([]string, field.Len())
	for i := range items {
		items[i] = format(field.Index(i))
	}
	return strings.Join(items, ",")
}
