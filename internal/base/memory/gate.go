package memory

import "sync"

// gate holds the work that [Do] has admitted.
var gate struct {
	sync.Mutex
	promised int // bytes
	finished sync.Cond
}

func init() { gate.finished.L = &gate.Mutex }

// Do runs work that takes up to so many bytes. It waits until they fit beside those of other calls, so a parallel
// loop uses fewer threads when memory is short. It fails only if the work would not fit alone.
//
// The work may call [Check], but must neither call Do nor wait for a goroutine that is about to.
func Do(what string, bytes int, work func() error) error {
	if err := admit(what, bytes); err != nil {
		return err
	}
	defer func() {
		gate.Lock()
		defer gate.Unlock()
		gate.promised -= bytes
		gate.finished.Broadcast()
	}()
	return work()
}

func admit(what string, bytes int) error {
	gate.Lock()
	defer gate.Unlock()
	// What the others have allocated so far counts twice, which errs towards waiting.
	for gate.promised > 0 && gate.promised+bytes >= measureEvery && inUse()+gate.promised+bytes > Current().Bytes {
		gate.finished.Wait()
	}
	if err := Check(what, bytes); err != nil {
		return err
	}
	gate.promised += bytes
	return nil
}
