package batch

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// receipt says what a job's outputs were made from. Files are hashes by paths from the batch's folder,
// so a project can be moved or checked out afresh.
type receipt struct {
	Recipe  string            `json:"recipe"`
	Inputs  map[string]string `json:"inputs"`
	Outputs map[string]string `json:"outputs"`
	// MeteredOn is the frame that gave a blown-out sequence its exposure.
	MeteredOn *int `json:"metered_on,omitempty"`
}

// release tells builds apart, also between two releases if they were built from a repository.
var release = sync.OnceValue(func() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		return strings.TrimSpace(metatron.Release() + " " + build.Main.Version)
	}
	return metatron.Release()
})

// auditor makes and checks receipts. It reads a file once for as long as that stays unchanged.
type auditor struct {
	home   string // absolute
	hashes map[string]hashed
}

type hashed struct {
	info os.FileInfo
	sum  string
}

func newAuditor(home string) *auditor { return &auditor{absolute(home), map[string]hashed{}} }

func (a *auditor) relative(path string) string {
	path = absolute(path)
	if short, err := filepath.Rel(a.home, path); err == nil {
		path = short
	}
	return filepath.ToSlash(path)
}

func (a *auditor) resolve(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(a.home, name)
}

// incidentalFlags cannot change what a job writes.
var incidentalFlags = request.FlagsWhere(func(o option.Option) bool { return o.KeepsOutputs })

// recipe is a hash of all that shapes a job's outputs, but for the contents of files. It holds the job's
// own frame in place of the range, so that a longer range does not render the old frames again.
func (a *auditor) recipe(j *job) string {
	settings := j.settings.Without(incidentalFlags...).Without("frames").MapPaths(a.relative)
	slices.SortStableFunc(settings, func(a, b request.Setting) int { return strings.Compare(a.Flag, b.Flag) })
	text := fmt.Sprintf("%q %q %q %d %t", release(), a.relative(j.shot.Scene), settings, j.shot.Frame, j.settings.Has("frames"))
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
}

// inputs hashes the files of a render that began at start. It returns nil if one cannot be read or has
// been written since, as the image may then be of what it held before.
func (a *auditor) inputs(files []string, start time.Time) map[string]string {
	sums := map[string]string{}
	for _, file := range files {
		sum := a.hashInput(absolute(file))
		info, err := os.Stat(file)
		if sum == "" || err == nil && info.ModTime().After(start) && !info.ModTime().After(time.Now()) {
			return nil
		}
		sums[a.relative(file)] = sum
	}
	return sums
}

// issue returns the receipt of a job that has just written its outputs, or nil if there can be none.
func (a *auditor) issue(j *job, inputs map[string]string) *receipt {
	r := &receipt{Recipe: a.recipe(j), Inputs: inputs, Outputs: a.outputs(j)}
	if r.Inputs == nil || r.Outputs == nil {
		return nil
	}
	if j.metered {
		r.MeteredOn = new(j.shot.First.Frame)
	}
	return r
}

// holds reports whether a job would write again what is already there.
func (a *auditor) holds(r *receipt, j *job) bool {
	if r == nil || len(r.Inputs) == 0 || len(r.Outputs) == 0 || r.Recipe != a.recipe(j) {
		return false
	}
	if first := j.shot.First; r.MeteredOn != nil && (first == nil || first.Frame != *r.MeteredOn) {
		return false
	}
	for name, sum := range r.Inputs {
		if sum == "" || a.hashInput(a.resolve(name)) != sum {
			return false
		}
	}
	return maps.Equal(r.Outputs, a.outputs(j))
}

func (a *auditor) outputs(j *job) map[string]string {
	sums := map[string]string{}
	for _, path := range j.shot.Outputs.Paths() {
		info, sum := hash(path)
		if info == nil || sum == "" {
			return nil
		}
		sums[a.relative(path)] = sum
	}
	return sums
}

func (a *auditor) hashInput(path string) string {
	old := a.hashes[path]
	if now, err := os.Stat(path); err == nil && os.SameFile(now, old.info) && now.Size() == old.info.Size() && now.ModTime().Equal(old.info.ModTime()) {
		return old.sum
	}
	info, sum := hash(path)
	a.hashes[path] = hashed{info, sum}
	return sum
}

// hash returns no info for a missing file, and no sum for one that cannot be read.
func hash(path string) (info os.FileInfo, sum string) {
	if info, _ = os.Stat(path); info == nil || info.Mode().IsRegular() {
		sum, _ = files.Digest([]string{path})
	}
	return info, sum
}
