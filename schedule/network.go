package schedule

import (
	"slices"

	"prizecut/internal/core"
)

// A network holds the earliest starts of some slots under their windows, their links and further arcs.
type network struct {
	starts, latest []int64
	arcs           [][]core.Arc // from each place
	queue          []int
	work           int64
}

// newNetwork reports whether the links can hold.
func newNetwork(in *core.Instance, slots []int) (*network, bool) {
	n := &network{arcs: make([][]core.Arc, len(slots)), work: 30 * int64(len(slots))}
	for _, slot := range slots {
		n.starts, n.latest = append(n.starts, in.Slots[slot].Release), append(n.latest, in.Latest(slot))
	}
	return n, !slices.ContainsFunc(linkArcs(in, slots), func(arc core.Arc) bool { return !n.post(arc) })
}

// linkArcs lists those of the links among some slots.
func linkArcs(in *core.Instance, slots []int) (arcs []core.Arc) {
	places := make(map[int]int, len(slots))
	for k, slot := range slots {
		places[in.Slots[slot].Task] = k
	}
	for k, slot := range slots {
		own := &in.Slots[slot]
		for _, link := range in.Ties.Links[own.Task] {
			if other, both := places[link.Other(own.Task)]; both {
				if lag, _ := link.Lags(own, &in.Slots[slots[other]]); lag > -in.Span {
					arcs = append(arcs, core.Arc{From: k, To: other, Lag: lag})
				}
			}
		}
	}
	return arcs
}

// post adds an arc, and reports whether all slots still have a start. The arcs before it had no cycle that gains time,
// so there is one now only if the arc comes to delay its own tail.
func (n *network) post(arc core.Arc) bool {
	n.arcs[arc.From] = append(n.arcs[arc.From], arc)
	n.queue = append(n.queue[:0], arc.From)
	for k := 0; k < len(n.queue); k++ {
		for _, a := range n.arcs[n.queue[k]] {
			if start := n.starts[a.From] + a.Lag; start > n.starts[a.To] {
				if a.To == arc.From || start > n.latest[a.To] {
					return false
				}
				if n.starts[a.To] = start; !slices.Contains(n.queue[k+1:], a.To) {
					n.queue = append(n.queue, a.To)
				}
			}
			n.work += 2
		}
	}
	return true
}

// retract takes back the last arc from a place, and returns to earlier starts.
func (n *network) retract(arc core.Arc, starts []int64) {
	n.arcs[arc.From] = n.arcs[arc.From][:len(n.arcs[arc.From])-1]
	copy(n.starts, starts)
}

// room is the time that an arc leaves to spare.
func (n *network) room(arc core.Arc) int64 { return n.latest[arc.To] - n.starts[arc.From] - arc.Lag }
