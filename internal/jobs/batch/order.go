package batch

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/option"
)

// inLoadingOrder brings together the jobs that can share what a renderer keeps: first the scene's file,
// then the device, the environment and the pose. Apart from that they stay in order.
func (b *Batch) inLoadingOrder(jobs []int) []int {
	firstSeen, ranks := map[string]int{}, make([][5]int, len(b.jobs))
	for _, i := range jobs {
		shot := &b.jobs[i].shot
		o, key := &shot.Options, ""
		for level, part := range [5][]any{
			{absolute(shot.Scene), o.AssetRoot},
			{o.Device, o.Threads},
			{option.Library(o).Key(option.Environment)},
			{o.Scene, o.Variant, o.Animation, o.Up, o.Hide},
			{shot.Frame},
		} {
			key += fmt.Sprintln(part...)
			if _, seen := firstSeen[key]; !seen {
				firstSeen[key] = i
			}
			ranks[i][level] = firstSeen[key]
		}
		shot.Scene = b.jobs[ranks[i][0]].shot.Scene // the renderer knows a file by the spelling of its path
	}
	return slices.SortedStableFunc(slices.Values(jobs), func(i, j int) int { return slices.Compare(ranks[i][:], ranks[j][:]) })
}
