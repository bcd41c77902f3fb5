package hal

import (
	"context"
	"fmt"
)

// maxBatchLength bounds the builds in one submission, which keeps it short when meshes are tiny.
const maxBatchLength = 1024

// Mesh is what a BLAS is made from. A ray query's geometry index counts its parts.
type Mesh struct {
	Parts []Part
	// Deforms makes a BLAS that can be refitted, and that is not compacted, since it is soon replaced.
	Deforms bool
	// From, if not nil, is the BLAS of an earlier pose to refit. Only the positions may differ.
	From *Structure
}

// BuildBLASes makes a BLAS for each mesh, from what q's earlier work leaves in its buffers. Its later
// work needs no barrier to use them.
//
// It goes in batches that share one piece of temporary memory, for scratch and for structures not yet
// compacted. That is within budget bytes, unless a single mesh needs more.
func (q *Queue) BuildBLASes(ctx context.Context, meshes []Mesh, budget uint64) ([]*Structure, error) {
	d, built := q.device, make([]*Structure, len(meshes))
	var fixed, fresh, refitted []buildJob
	for i, mesh := range meshes {
		geometry, err := d.MeshGeometry(mesh)
		if err != nil {
			return nil, fmt.Errorf("mesh %d: %w", i, err)
		}
		switch job := (buildJob{geometry, d.BuildSizes(geometry), mesh.From, &built[i]}); {
		case !mesh.Deforms:
			fixed = append(fixed, job)
		case mesh.From == nil:
			fresh = append(fresh, job)
		default:
			refitted = append(refitted, job)
		}
	}
	budget = min(budget, d.adapter.Limits.MaxAllocationSize/2)
	err := q.inBatches(ctx, fixed, budget, q.buildCompacted)
	if err == nil {
		err = q.inBatches(ctx, fresh, budget, q.buildInPlace("build"))
	}
	if err == nil {
		err = q.inBatches(ctx, refitted, budget, q.buildInPlace("refit"))
	}
	if err != nil {
		closeAll(built)
		return nil, err
	}
	return built, nil
}

type buildJob struct {
	geometry Geometry
	sizes    BuildSizes
	from     *Structure
	result   **Structure
}

// batchBuilder does some jobs, in temporary memory that holds all their sizes.
type batchBuilder func(ctx context.Context, batch []buildJob, temporary Span) error

func (q *Queue) inBatches(ctx context.Context, jobs []buildJob, budget uint64, build batchBuilder) error {
	if len(jobs) == 0 {
		return nil
	}
	d, sizes := q.device, make([]BuildSizes, len(jobs))
	for i, job := range jobs {
		sizes[i] = job.sizes
	}
	lengths, largest := planBatches(sizes, budget)
	largest += d.adapter.Limits.ScratchAlignment
	temporary, err := d.allocStructure(largest)
	if err != nil {
		return err
	}
	defer temporary.Close()
	d.scratch.add(largest)
	defer d.scratch.remove(largest)
	for _, length := range lengths {
		if err := build(ctx, jobs[:length], temporary.Span); err != nil {
			return err
		}
		jobs = jobs[length:]
	}
	return nil
}

// planBatches cuts builds into runs that fit the budget or have one member, and returns the most that any needs.
func planBatches(sizes []BuildSizes, budget uint64) (lengths []int, largest uint64) {
	var total uint64
	for i, s := range sizes {
		need := s.Structure + s.Scratch
		if i == 0 || total+need > budget || lengths[len(lengths)-1] == maxBatchLength {
			lengths, total = append(lengths, 0), 0
		}
		lengths[len(lengths)-1]++
		total += need
		largest = max(largest, total)
	}
	return lengths, largest
}

// buildInPlace builds or refits each structure where it stays.
func (q *Queue) buildInPlace(pass string) batchBuilder {
	return func(ctx context.Context, batch []buildJob, scratch Span) (err error) {
		targets := make([]*Structure, len(batch))
		for i, job := range batch {
			if targets[i], err = q.device.allocateStructure(BottomLevel, job.sizes.Structure); err != nil {
				return err
			}
			*job.result = targets[i]
		}
		_, err = q.Submit(ctx, pass, func(c *Commands) { recordBuilds(c, batch, targets, scratch) })
		return err
	}
}

// buildCompacted builds structures at full size in the temporary memory, and copies out what they really need.
func (q *Queue) buildCompacted(ctx context.Context, batch []buildJob, temporary Span) (err error) {
	d, loose := q.device, make([]*Structure, len(batch))
	defer closeAll(loose)
	for i, job := range batch {
		size := job.sizes.Structure
		if loose[i], err = d.NewStructure(BottomLevel, temporary.Slice(0, size)); err != nil {
			return err
		}
		temporary = temporary.Slice(size, temporary.Size-size)
	}
	query, err := d.NewSizeQuery(len(batch))
	if err != nil {
		return err
	}
	defer query.Close()
	err = q.Run(ctx, "build", func(c *Commands) {
		recordBuilds(c, batch, loose, temporary)
		c.Structures().Measure(query, loose)
	})
	if err != nil {
		return err
	}
	sizes, err := query.Sizes()
	if err != nil {
		return err
	}
	for i, job := range batch {
		if *job.result, err = d.allocateStructure(BottomLevel, sizes[i]); err != nil {
			return err
		}
	}
	_, err = q.Submit(ctx, "compact", func(c *Commands) {
		for i, job := range batch {
			c.Structures().Compact(*job.result, loose[i])
		}
		c.Barrier(StageBuild, StageDevice)
	})
	return err
}

func recordBuilds(c *Commands, batch []buildJob, targets []*Structure, scratch Span) {
	builds, address := make([]Build, len(batch)), alignUp(scratch.Address(), c.device.adapter.Limits.ScratchAlignment)
	for i, job := range batch {
		builds[i] = Build{job.geometry, targets[i], address, job.from}
		address += job.sizes.Scratch
	}
	c.Barrier(StageDevice, StageBuild)
	c.Structures().Build(builds...)
	c.Barrier(StageBuild, StageDevice)
}

func closeAll(structures []*Structure) {
	for _, s := range structures {
		s.Close()
	}
}
