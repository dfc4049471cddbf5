package format

import (
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// noteMachine remembers the machine that a window names.
func (d *draft) noteMachine(w draftWindow) {
	if _, known := d.named[w.machine]; known || w.machine == "" {
		return
	}
	if d.named[w.machine] = max(w.line, 1); len(d.named) > limit.Machines {
		d.stop(w.line, "%v", limit.ErrMachines)
	}
}

// listMachine adds one that the file lists.
func (d *draft) listMachine(line int, id string) {
	switch {
	case id == "":
		d.fault(line, "a machine's id is empty")
	case slices.Contains(d.machines, id):
		d.fault(line, "machine %q is listed twice", text.Short(id))
	case len(d.machines) == limit.Machines:
		d.stop(line, "%v", limit.ErrMachines)
	default:
		d.machines = append(d.machines, id)
	}
}

// countMachines adds so many, named 1, 2 and so on.
func (d *draft) countMachines(line int, count int64) {
	if count < 1 {
		d.fault(line, "there must be at least one machine")
	}
	for i := int64(1); i <= count && !d.stopped; i++ {
		d.listMachine(line, strconv.FormatInt(i, 10))
	}
}

// settleMachines fills in those of a file that lists none. It leaves in named only the unknown ones.
func (d *draft) settleMachines() {
	if d.machinesLine == 0 {
		for _, task := range d.tasks {
			for _, w := range task.windows {
				if d.named[w.machine] > 0 {
					d.machines = append(d.machines, w.machine)
					delete(d.named, w.machine)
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
		d.countMachines(0, int64(count))
	}
}
