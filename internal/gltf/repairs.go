package gltf

import (
	"fmt"
	"slices"
	"sync"
)

// repairs counts what has been put right in a sloppy file, by kind. It is safe for concurrent use.
type repairs struct {
	mutex sync.Mutex
	kinds map[string]*repair
}

// A repair is the first of its kind, and the number of others.
type repair struct {
	place, what string
	more        int
}

// add notes a repair whose description is the same wherever it is made. An empty place is the whole file.
func (r *repairs) add(place, what string) {
	r.addKind(what, func() (string, string) { return place, what })
}

// addKind notes a repair. Only the first of a kind is described, since a file may hold millions.
func (r *repairs) addKind(kind string, describe func() (place, what string)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if first := r.kinds[kind]; first != nil {
		first.more++
		return
	}
	if r.kinds == nil {
		r.kinds = map[string]*repair{}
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
func (d *Document) Warnings() []string {
	r := &d.shared.repairs
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var lines []string
	for _, first := range r.kinds {
		lines = append(lines, first.String())
	}
	slices.Sort(lines)
	return lines
}
