package format

import (
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// noteMachines remembers those that a window names.
func (d *draft) noteMachines(w draftWindow) {
	for _, id := range slices.Concat(w.machines, w.with) {
		if _, known := d.named[id]; known || id == "" {
			continue
		}
		if d.named[id] = max(w.line, 1); len(d.named) > limit.Machines {
			d.stop(w.line, "%v", limit.ErrMachines)
		}
	}
}

// listMachine adds one that a file lists.
func (d *draft) listMachine(at origin, id string) {
	switch {
	case id == "":
		at.file.fault(at.line, "a machine's id is empty")
	case slices.Contains(d.machines, id):
		at.file.fault(at.line, "machine %q is listed twice", text.Short(id))
	case len(d.machines) == limit.Machines:
		at.file.stop(at.line, "%v", limit.ErrMachines)
	default:
		d.machines = append(d.machines, id)
	}
}

// countMachines adds so many, named 1, 2 and so on.
func (d *draft) countMachines(at origin, count int64) {
	if count < 1 {
		at.file.fault(at.line, "there must be at least one machine")
	}
	for i := int64(1); i <= count && !at.file.stopped; i++ {
		d.listMachine(at, strconv.FormatInt(i, 10))
	}
}

// settleMachines fills in those of a file that lists none. It leaves in named only the unknown ones.
func (d *draft) settleMachines() {
	if d.machinesLine == 0 {
		for _, task := range d.tasks {
			for _, w := range task.windows {
				for _, id := range slices.Concat(w.machines, w.with) {
					if d.named[id] > 0 {
						d.machines = append(d.machines, id)
						delete(d.named, id)
					}
				}
			}
		}
	}
	alike := map[string]string{}
	for _, id := range d.machines {
		delete(d.named, id)
		key := strings.Join(wordsOf(loosely(id)), "")
		if other, found := alike[key]; found && d.machinesLine == 0 && key != "" {
			d.warn(0, "%q and %q are read as two machines; if they are one, write them alike", text.Short(other), text.Short(id))
		}
		alike[key] = id
	}
	switch count := d.options.Machines; {
	case count == 0:
	case len(d.machines) > 0:
		d.fault(d.machinesLine, "the file has machines of its own: leave out -machines")
	default:
		d.countMachines(origin{file: d.source}, int64(count))
	}
}
