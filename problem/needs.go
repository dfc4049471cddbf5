package problem

import "prizecut/internal/util/text"

// A task runs only if all that it needs do, and of the tasks that are together, all run or none.

// Index returns the index of each task by its id.
func (in *Instance) Index() map[string]int {
	index := make(map[string]int, len(in.Tasks))
	for i := range in.Tasks {
		index[in.Tasks[i].ID] = i
	}
	return index
}

// unknownTask describes an id that no task has.
func (in *Instance) unknownTask(id string) string {
	ids := make([]string, len(in.Tasks))
	for i := range ids {
		ids[i] = in.Tasks[i].ID
	}
	return text.Unknown("task", id, ids)
}

func (v *verifier) checkNeeds() {
	first := map[string]int{} // of each set of tasks that are together
	for i := range v.Tasks {
		task := &v.Tasks[i]
		for _, id := range task.Needs {
			if v.counts[i] > 0 && v.counts[v.index()[id]] == 0 && len(v.PastRuns(i)) == 0 {
				v.report("task %q needs task %q, which does not run", task.ID, id)
			}
		}
		if task.Together == "" || v.IsUnfinished(i) {
			continue
		}
		if other, known := first[task.Together]; !known {
			first[task.Together] = i
		} else if (v.counts[i] > 0) != (v.counts[other] > 0) {
			v.report("tasks %q and %q are together in %q, but only one of them runs", v.Tasks[other].ID, task.ID,
				task.Together)
		}
	}
}

// checkSameMachines holds each run against the last before it of its set. So where the past is apart,
// its last run counts.
func (v *verifier) checkSameMachines() {
	last := map[string]Placement{}
	for _, p := range v.runs {
		name := v.Tasks[p.Task].SameMachine
		if q, ran := last[name]; ran && name != "" && q.Machine != p.Machine && !v.IsPast(p) {
			v.report("tasks %q and %q have the same machine in %q, but run on %q and %q",
				v.Tasks[q.Task].ID, v.Tasks[p.Task].ID, name, v.machineID(q.Machine), v.machineID(p.Machine))
		}
		last[name] = p
	}
}
