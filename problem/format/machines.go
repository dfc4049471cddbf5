package format

import (
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// settleMachines checks those that a file lists, or else lists those that the windows name.
func (r *reader) settleMachines() {
	known := map[string]bool{}
	r.listed = r.Machines != nil
	for _, m := range r.Machines {
		if m.ID == "" {
			m.stop("a machine's id is empty")
		} else if known[string(m.ID)] {
			m.stop("machine %q is listed twice", text.Short(string(m.ID)))
		}
		known[string(m.ID)] = true
	}
	for t, w := range r.windows {
		for _, id := range slices.Concat(words(w.Machine), w.With) {
			switch {
			case known[id]:
			case r.listed:
				ids := mapped(r.Machines, func(m machine) string { return string(m.ID) })
				w.stop("%s (task %q)", text.Unknown("machine", id, ids), t.name())
				return
			case len(known) == limit.Machines:
				w.stop("%v", limit.ErrMachines)
				return
			default:
				known[id], r.Machines = true, append(r.Machines, machine{object: w.object, ID: word(id)})
			}
		}
	}
	switch count := r.options.Machines; {
	case r.listed && len(r.Machines) == 0 || count < 0:
		r.stop(0, "there must be at least one machine")
	case count > limit.Machines:
		r.stop(0, "%v", limit.ErrMachines)
	case count > 0 && len(r.Machines) > 0:
		r.stop(0, "the file has machines of its own: leave out -machines")
	case count > 0:
		r.Machines = likeMachines(count)
	}
}
