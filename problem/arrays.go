package problem

import (
	"fmt"
	"slices"

	"prizecut/internal/util/text"
)

// A run in a window that names further machines holds each of them, under all its rules.

// MachinesOf returns the indices of those that a run holds. The first is its own.
func (in *Instance) MachinesOf(p Placement) []int {
	machines := []int{p.Machine}
	for _, id := range in.Tasks[p.Task].TermsIn(p.Window).With {
		if machine := slices.Index(in.Machines, id); machine != p.Machine {
			machines = append(machines, machine)
		}
	}
	return machines
}

func (in *Instance) arrayFaults(t *Task, machines map[string]bool) (causes []string) {
	for k := range t.Modes {
		with := t.TermsIn(k).With
		for n, id := range with {
			if !machines[id] {
				causes = append(causes, fmt.Sprintf("window %d: with: %s", k, text.Unknown("machine", id, in.Machines)))
				break
			} else if slices.Contains(with[:n], id) || slices.Contains(t.MachinesIn(k), id) {
				causes = append(causes, fmt.Sprintf("window %d holds the machine %q twice", k, text.Short(id)))
				break
			}
		}
	}
	return causes
}
