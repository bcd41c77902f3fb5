package scene

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// warnings collects one line for each kind of trouble, from any goroutine.
type warnings struct {
	mu     sync.Mutex
	places map[string][]string // by message
}

// add notes a kind of trouble at a place in the file, which may be empty.
func (w *warnings) add(place, message string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.places == nil {
		w.places = map[string][]string{}
	}
	w.places[message] = append(w.places[message], place)
}

// lines returns the warnings in an order that does not depend on scheduling.
func (w *warnings) lines() []string {
	var lines []string
	for _, message := range slices.Sorted(maps.Keys(w.places)) {
		places := w.places[message]
		slices.Sort(places)
		switch places = slices.Compact(places); {
		case places[0] == "":
			lines = append(lines, message)
		case len(places) == 1:
			lines = append(lines, places[0]+": "+message)
		default:
			lines = append(lines, fmt.Sprintf("%s and %d more: %s", places[0], len(places)-1, message))
		}
	}
	return lines
}
