// Package option is the form in which an option of a render is declared. One row of a [Table] gives its
// flag, its key in a job file, its check, the setting that files record, and what a change of it invalidates.
//
// The rows for the fields of metatron.Options are in table.go of the root package. Those for flags that
// only the command has, such as the names of its files, are in table.go of package request.
package option

import (
	"fmt"
	"reflect"

	"github.com/spf13/pflag"
)

// Option is a row of a table. It is bound to the fields of one struct, which it reads and sets.
type Option struct {
	// Name is the flag without its dashes, the key in job files and suites, and the name of the recorded setting.
	Name string
	// Short is the flag's letter, if it has one.
	Short string
	// Value is the field, and the syntax of the flag.
	Value Value
	// Help describes the flag. A word in back quotes becomes the placeholder for its value.
	Help string
	// Default describes the default in words, for a flag whose initial value would not explain it.
	Default string
	// ZeroMeans is the value that the library uses in place of the field's zero value. The flag starts at it.
	ZeroMeans string

	// Check, if not nil, finds what is wrong with the value, whatever the scene.
	Check func() error
	// Path says whether the value names a file or a folder.
	Path Path

	// Record, if not nil, gives the setting that images, shards and checkpoints record. Every option that
	// changes the pixels needs one, since a checkpoint is refused only if a recorded setting differs.
	Record Recorder
	// KeepsCheckpoint lets a checkpoint be resumed although this recorded setting differs.
	KeepsCheckpoint bool
	// Reloads says what a renderer must load again when the value changes.
	Reloads Stage
	// KeepsOutputs marks an option that cannot change an output, so that a batch does not render again for it.
	KeepsOutputs bool
	// NotInSuites marks an option that has no meaning in a regression test.
	NotInSuites bool
}

// Path is the use of a value as a path. In a job file, a relative path starts from the file's folder.
type Path int

// The uses of a value as a path.
const (
	NoPath      Path = iota
	Input            // it is read
	InputOrWord      // it is read if it has a slash or an extension, and is otherwise a word such as "studio"
	Output           // it is written, and in a batch it can hold placeholders
)

// Stage is a part of the loading whose result a renderer keeps from one image to the next.
type Stage int

// The stages. An option with any but the first is copied to scene.Options.
const (
	Nothing     Stage = iota
	Scene             // the scene is built again, around the cached environment
	Environment       // the cached environment is made again too
)

// Table is a list of options, in the order in which help shows them.
type Table []Option

// AddFlags adds a flag for each option that has one. Its default is what the field holds now.
func (t Table) AddFlags(flags *pflag.FlagSet) {
	for _, o := range t {
		if !o.Value.HasFlag() {
			continue
		}
		help := o.Help
		if o.Default != "" {
			help += fmt.Sprintf(" (default: %s)", o.Default)
		}
		o.Value.addFlag(flags, o.Name, o.Short, help)
		if o.ZeroMeans != "" && o.Value.isZero() {
			flag := flags.Lookup(o.Name)
			flag.DefValue = o.ZeroMeans
			_ = flag.Value.Set(o.ZeroMeans) // a constant, which the table's test parses
		}
	}
}

// Check returns the error of the first option that has one.
func (t Table) Check() error {
	for _, o := range t {
		if o.Check == nil {
			continue
		}
		if err := o.Check(); err != nil {
			return err
		}
	}
	return nil
}

// Names returns the names of the options that pass a test.
func (t Table) Names(wanted func(Option) bool) (names []string) {
	for _, o := range t {
		if wanted(o) {
			names = append(names, o.Name)
		}
	}
	return names
}

// Key returns a text that is the same for two tables if their options of one stage are.
func (t Table) Key(stage Stage) string {
	var texts []string
	for _, o := range t {
		if o.Reloads == stage {
			texts = append(texts, o.text())
		}
	}
	return fmt.Sprintf("%q", texts)
}

// Adopt copies the values of a table of the same options, except for those that are to be kept.
func (t Table) Adopt(other Table, keep func(name string) bool) {
	for i, o := range t {
		if !o.Value.HasFlag() || keep(o.Name) {
			continue
		}
		for k, field := range o.Value.fields {
			reflect.ValueOf(field).Elem().Set(reflect.ValueOf(other[i].Value.fields[k]).Elem())
		}
	}
}

// library is the function that makes the table of a metatron.Options. The root package cannot export it
// without adding to its public API, and this package cannot import the root, so it is handed over here.
var library any

// SetLibrary is called once, when the root package is initialised.
func SetLibrary[Options any](table func(*Options) Table) { library = table }

// Library returns the table that is bound to a metatron.Options.
func Library[Options any](options *Options) Table { return library.(func(*Options) Table)(options) }
