package outfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// CheckShot finds before a render what would go wrong after it.
func CheckShot(s *request.Shot) error {
	if err := s.CheckNames(); err != nil {
		return err
	}
	if checkpoint := s.Options.Checkpoint; checkpoint != "" && slices.ContainsFunc(slices.Concat(s.Outputs.Paths(), s.Outputs.Movies), sameFile(checkpoint)) {
		return fmt.Errorf("%s: named as both an output and the checkpoint", checkpoint)
	}
	return Check(&s.Outputs, s.Scene, s.Options.Environment)
}

// Check makes sure that the files can be written, and that none is one of the inputs.
func Check(o *request.Outputs, inputs ...string) error {
	if err := o.CheckFormats(); err != nil {
		return err
	}
	paths := slices.Concat(o.Paths(), o.Movies)
	if err := spareInputs(paths, inputs); err != nil {
		return err
	}
	for i, path := range paths {
		if slices.ContainsFunc(paths[:i], sameFile(path)) {
			return fmt.Errorf("%s: named twice as an output", path)
		}
		if err := files.Check(path); err != nil {
			return err
		}
	}
	return nil
}

func spareInputs(outputs, inputs []string) error {
	for _, path := range outputs {
		if slices.ContainsFunc(inputs, sameFile(path)) {
			return fmt.Errorf("%s: writing it would destroy an input", path)
		}
	}
	return nil
}

func sameFile(a string) func(b string) bool {
	return func(b string) bool {
		first, errA := os.Stat(a)
		second, errB := os.Stat(b)
		return filepath.Clean(a) == filepath.Clean(b) || errA == nil && errB == nil && os.SameFile(first, second)
	}
}
