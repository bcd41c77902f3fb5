package batch

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/metatron-render/metatron/internal/jobs/request"
)

const manifestVersion = 1

// manifest tells the tasks of a Slurm run what to do. Each leaves its report in the manifest's folder.
type manifest struct {
	Version int    `json:"version"`
	Release string `json:"release"`
	WorkDir string `json:"work_dir"` // where relative paths start
	Home    string `json:"home"`
	// Tasks are the shards, then the jobs that have none, then the merges.
	Tasks []task      `json:"tasks"`
	Jobs  []remoteJob `json:"jobs"`
}

type taskKind string

const (
	shardTask taskKind = "shard"
	wholeTask taskKind = "whole"
	mergeTask taskKind = "merge"
)

type task struct {
	Kind  taskKind `json:"kind"`
	Job   int      `json:"job"`
	Shard int      `json:"shard,omitempty"`
}

type remoteJob struct {
	Name     string           `json:"name"`
	Scene    string           `json:"scene"`
	Settings request.Settings `json:"settings"`
	Frame    int              `json:"frame"`
	Shards   int              `json:"shards"`
	// FirstShard is the number of the task of shard 0.
	FirstShard int `json:"first_shard,omitempty"`
	// Parts is the folder of its checkpoints and shards, which a later run of the same job finds again.
	Parts string `json:"parts"`
}

// addTasks lists the tasks of the manifest's jobs, and returns how many there are of each kind.
func (m *manifest) addTasks() (shards, wholes, merges int) {
	var whole, merge []task
	for i, j := range m.Jobs {
		if j.Shards == 1 {
			whole = append(whole, task{Kind: wholeTask, Job: i})
			continue
		}
		m.Jobs[i].FirstShard = len(m.Tasks)
		for shard := range j.Shards {
			m.Tasks = append(m.Tasks, task{shardTask, i, shard})
		}
		merge = append(merge, task{Kind: mergeTask, Job: i})
	}
	shards, m.Tasks = len(m.Tasks), slices.Concat(m.Tasks, whole, merge)
	return shards, len(whole), len(merge)
}

func (r *remoteJob) job() (*job, error) {
	shots, err := shotsOf(r.Scene, r.Settings)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(shots, func(shot request.Shot) bool { return shot.Frame == r.Frame })
	if i < 0 {
		return nil, fmt.Errorf("job %q has no frame %d", r.Name, r.Frame)
	}
	return &job{name: r.Name, settings: r.Settings, shot: shots[i]}, nil
}

func (r *remoteJob) part(shard int, extension string) string {
	return filepath.Join(r.Parts, fmt.Sprintf("%dof%d%s", shard, r.Shards, extension))
}

func reportPath(folder string, task int) string {
	return filepath.Join(folder, fmt.Sprintf("task-%d.json", task))
}
