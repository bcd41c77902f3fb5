package batch

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

const (
	stateVersion = 1
	// saveInterval bounds what a killed batch forgets.
	saveInterval = 10 * time.Second
)

// state is what earlier runs have rendered. Losing it costs time and nothing else.
type state struct {
	Version int `json:"version"`
	// Receipts are by the path of a job's first image.
	Receipts map[string]*receipt `json:"receipts"`
}

func (b *Batch) statePath() string { return filepath.Join(b.home, ".metatron-state.json") }

// readState takes a file that is missing, damaged or of another version for an empty one.
func readState(path string) state {
	var s state
	if readJSON(path, &s) != nil || s.Version != stateVersion || s.Receipts == nil {
		return state{stateVersion, map[string]*receipt{}}
	}
	return s
}

// forgetDeleted drops the receipts of images that are gone. Those of other batches in the folder stay.
func (s state) forgetDeleted(a *auditor) {
	maps.DeleteFunc(s.Receipts, func(name string, r *receipt) bool {
		_, err := os.Stat(a.resolve(name))
		return r == nil || err != nil
	})
}

func readJSON(path string, value any) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s: not a regular file", path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, value); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func writeJSON(path string, value any) error {
	return writeFile(path, func(w io.Writer) error { return outfile.WriteJSON(w, value) })
}

func writeFile(path string, write func(io.Writer) error) error {
	if err := files.Write(files.Output{Path: path, Write: write}); err != nil {
		return files.StorageError(err)
	}
	return nil
}
