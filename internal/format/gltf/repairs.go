package gltf

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
)

// repairs counts what has been put right in a sloppy file, by kind. It is safe for concurrent use.
type repairs struct {
	mutex sync.Mutex
	kinds map[string]*repair
}

func newRepairs() *repairs { return &repairs{kinds: map[string]*repair{}} }

// A repair is the first of its kind, and the number of others.
type repair struct {
	place, what string
	more        int
	places      map[string]bool // of those that came by add
}

// add notes a repair at a place, which is empty for the whole file. Neither repeating calls nor
// changing their order changes the warning, so reads may come from any goroutine.
func (r *repairs) add(place, what string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	first := r.kinds[what]
	if first == nil {
		first = &repair{place: place, what: what, places: map[string]bool{}}
		r.kinds[what] = first
	}
	first.places[place] = true
	first.more = len(first.places) - 1
	if cmp.Or(cmp.Compare(len(place), len(first.place)), cmp.Compare(place, first.place)) < 0 { // [9] before [10]
		first.place = place
	}
}

// count notes a repair that is met once and in order. Only the first of a kind is described, since a
// file may hold millions.
func (r *repairs) count(kind string, describe func() (place, what string)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if first := r.kinds[kind]; first != nil {
		first.more++
		return
	}
	place, what := describe()
	r.kinds[kind] = &repair{place: place, what: what}
}

func (r *repair) String() string {
	switch {
	case r.place == "":
		return r.what
	case r.more == 0:
		return r.place + ": " + r.what
	default:
		return fmt.Sprintf("%s and %d more: %s", r.place, r.more, r.what)
	}
}

// Warnings returns one line for each kind of repair so far, sorted: "place and N more: what". Reading
// an image or a compressed primitive can add to them.
func (d *Document) Warnings() []string { return d.shared.repairs.lines() }

// Notes is like [Document.Warnings], for what glTF allows but some readers do not.
func (d *Document) Notes() []string { return d.shared.notes.lines() }

func (r *repairs) lines() []string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var lines []string
	for _, first := range r.kinds {
		lines = append(lines, first.String())
	}
	slices.Sort(lines)
	return lines
}
