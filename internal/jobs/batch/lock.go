package batch

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
)

// lock keeps other batches out of the folder, since each would overwrite the other's state and summary. The system
// releases the lock when the process ends, however it does. The file stays: were it removed, two batches could
// each lock a file of that name.
func (b *Batch) lock(observer Observer) (unlock func(), err error) {
	if err := os.MkdirAll(b.home, 0o777); err != nil {
		return nil, files.StorageError(err)
	}
	file := flock.New(filepath.Join(b.home, ".metatron-lock"), flock.SetPermissions(0o666))
	switch locked, err := file.TryLock(); {
	case err != nil: // some cluster file systems have no locks
		observer.Notice(fmt.Sprintf("warning: %s cannot be locked (%v); run no other batch in it", b.home, err))
	case !locked:
		return nil, fmt.Errorf("%w: %s is locked, because another batch is running there; wait for it, or give another --out-dir", metatron.ErrStorage, b.home)
	}
	return func() { _ = file.Unlock() }, nil
}
