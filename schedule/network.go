package schedule

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// A network holds the earliest starts of some slots under their windows, their links and further arcs.
type network struct {
	starts, latest []int64
	arcs           [][]arc // from each place
	queue          []int
	work           int64
}

// An arc starts one place in a list of slots at least a lag after another.
type arc struct {
	from, to int
	lag      int64
}

// newNetwork reports whether the links can hold.
func newNetwork(m *model.Model, slots []int) (*network, bool) {
	n := &network{arcs: make([][]arc, len(slots)), work: 6 * int64(len(slots))}
	for _, slot := range slots {
		n.starts, n.latest = append(n.starts, m.Slots[slot].Release), append(n.latest, m.Slots[slot].Latest)
	}
	return n, !slices.ContainsFunc(linkArcs(m, slots), func(own arc) bool { return !n.post(own) })
}

// linkArcs lists those of the links among some slots.
func linkArcs(m *model.Model, slots []int) (arcs []arc) {
	places := make(map[int]int, len(slots))
	for k, slot := range slots {
		places[m.Slots[slot].Job] = k
	}
	for from, slot := range slots {
		own := &m.Slots[slot]
		for _, index := range m.Jobs[own.Job].Links {
			l := &m.Links[index]
			if to, both := places[l.To]; both && l.From == own.Job {
				arcs = append(arcs, arc{from, to, own.Duration + l.Min}, arc{to, from, -own.Duration - l.Max})
			}
		}
	}
	return slices.DeleteFunc(arcs, func(a arc) bool { return a.lag < -m.Span })
}

// plan returns that of the network's starts, which must have no clash.
func (n *network) plan(m *model.Model, slots []int) (plan model.Plan) {
	for k, slot := range slots {
		plan = append(plan, model.Run{Slot: slot, Machine: model.None, Start: n.starts[k],
			Length: m.Slots[slot].Duration})
	}
	slices.SortStableFunc(plan, func(a, b model.Run) int { return cmp.Compare(a.Start, b.Start) })
	m.AssignMachines(plan)
	return plan
}

// post adds an arc, and reports whether all slots still have a start. The arcs before it had no cycle that gains time,
// so there is one now only if the arc comes to delay its own tail.
func (n *network) post(own arc) bool {
	n.arcs[own.from] = append(n.arcs[own.from], own)
	n.queue = append(n.queue[:0], own.from)
	for k := 0; k < len(n.queue); k++ {
		for _, a := range n.arcs[n.queue[k]] {
			if start := n.starts[a.from] + a.lag; start > n.starts[a.to] {
				if a.to == own.from || start > n.latest[a.to] {
					return false
				}
				if n.starts[a.to] = start; !slices.Contains(n.queue[k+1:], a.to) {
					n.queue = append(n.queue, a.to)
				}
			}
			n.work++
		}
	}
	return true
}

// retract takes back the last arc from a place, and returns to earlier starts.
func (n *network) retract(own arc, starts []int64) {
	n.arcs[own.from] = n.arcs[own.from][:len(n.arcs[own.from])-1]
	copy(n.starts, starts)
}

// room is the time that an arc leaves to spare.
func (n *network) room(own arc) int64 { return n.latest[own.to] - n.starts[own.from] - own.lag }
