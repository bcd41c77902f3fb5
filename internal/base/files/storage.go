package files

import (
	"errors"
	"fmt"
	"strings"
)

// ErrStorage marks a failure to write that is the system's fault, such as a full disk.
var ErrStorage = errors.New("cannot write")

// StorageError wraps an error with [ErrStorage], whose words it says only once.
func StorageError(err error) error {
	if strings.HasPrefix(err.Error(), ErrStorage.Error()) {
		return storageError{err}
	}
	return fmt.Errorf("%w: %w", ErrStorage, err)
}

type storageError struct{ error }

func (e storageError) Unwrap() []error { return []error{ErrStorage, e.error} }
