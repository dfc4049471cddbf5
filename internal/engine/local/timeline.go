package local

import (
	"cmp"
	"slices"
	"sort"

	"prizecut/internal/core"
)

// A timeline lists the slots of a lane or a resource by release.
type timeline []stay

type stay struct {
	release, deadline int64
	latest            int64 // the last deadline so far
	slot, task        int32
}

// timelines returns one for each lane, and then one for each resource.
func timelines(in *core.Instance) []timeline {
	lines := make([]timeline, len(in.Lanes)+in.Resources)
	for i, slot := range in.Slots {
		s := stay{release: slot.Release, deadline: slot.Deadline, slot: int32(i), task: int32(slot.Task)}
		lines[slot.Lane] = append(lines[slot.Lane], s)
		if task := in.TaskOf(i); task.Resource != core.NoResource {
			s.release, s.deadline = s.release-task.Before, s.deadline+task.After
			lines[len(in.Lanes)+task.Resource] = append(lines[len(in.Lanes)+task.Resource], s)
		}
	}
	for _, line := range lines {
		slices.SortFunc(line, func(a, b stay) int { return cmp.Compare(a.release, b.release) })
		var latest int64
		for k := range line {
			latest = max(latest, line[k].deadline)
			line[k].latest = latest
		}
	}
	return lines
}

// between returns a part that holds every slot that meets a stretch of time.
func (t timeline) between(from, to int64) timeline {
	t = t[sort.Search(len(t), func(k int) bool { return t[k].latest > from }):]
	return t[:sort.Search(len(t), func(k int) bool { return t[k].release >= to })]
}
