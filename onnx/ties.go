package onnx

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// What version 2 adds. Its lengths are relative to the slots' own, so they mean the same in an instance of any span.

// The further features of a node.
const (
	machineShare  = iota // one over the count of its like machines
	resourceShare        // the most that it takes of a resource's capacity
	compulsory           // the part of its run that all its starts have in common
	looseness            // its slack, over that and its duration
	slackRank            // its place in the order of Hooker's filter
	crowding             // the load that the others would put in its window, if each were spread over its own
	pressure             // the highest load on a stretch around its window, from the slots that lie inside that
	linkLoss             // the most of its slack that one link takes
	tieNodeFeatures
)

// The further features of an arc.
const (
	sameLane   = iota
	jointShare // the most that both together take of a capacity
	linkAhead  // a link leads from the source to the target
	linkBehind
	roomAhead // what is left if the source ends before the target starts, over their durations, from -1 to 1
	roomBehind
	tieArcFeatures
)

// A demand is what a node asks of one lane or resource: a share of it for some length, within a stretch.
type demand struct {
	node             int
	from, to, length int64
	share            float32
}

func part(a, b int64) float32 { return float32(a) / float32(max(b, 1)) }

func (g Graph) fillTies(in *model.Model, slots []int) {
	order := slices.Clone(slots)
	in.SortBySlack(order)
	for i, slot := range slots {
		a, node := &in.Slots[slot], g.node(i)[NodeFeatures:]
		slack := a.Latest - a.Release
		if a.Lane != model.None {
			node[machineShare] = part(1, int64(in.Lanes[a.Lane].Count))
		}
		node[compulsory], node[looseness] = part(max(a.Duration-slack, 0), a.Duration), part(slack, slack+a.Duration)
		node[slackRank] = part(int64(slices.Index(order, slot)), int64(len(slots)))
		for j, other := range slots {
			if j != i {
				g.fillPair(in, i, j, slot, other)
			}
		}
	}
	for resource, demands := range demandsOf(in, slots) {
		g.fillLoads(demands, resource >= len(in.Lanes))
	}
}

func (g Graph) fillPair(in *model.Model, i, j, slot, other int) {
	a, b := &in.Slots[slot], &in.Slots[other]
	arc, reverse := g.arc(i, j)[ArcFeatures:], g.arc(j, i)[ArcFeatures:]
	lag := a.Duration
	if gap, ordered := in.Lag(a, b, false); ordered {
		lag += gap
	}
	for _, k := range in.Jobs[a.Job].Links {
		link := &in.Links[k]
		if link.Other(a.Job) != b.Job {
			continue
		}
		ahead, behind := a.Duration+link.Min, -a.Duration-link.Max // from the one start to the other
		if link.To == a.Job {
			ahead, behind = -b.Duration-link.Max, b.Duration+link.Min
		}
		lost := max(b.Release+behind-a.Release, 0) + max(a.Latest+ahead-b.Latest, 0)
		raise(&g.node(i)[NodeFeatures+linkLoss], min(part(lost, a.Latest-a.Release), 1))
		if link.From == a.Job {
			lag, arc[linkAhead], reverse[linkBehind] = max(lag, ahead), 1, 1
		}
	}
	room := min(max(part(b.Latest-a.Release-lag, a.Duration+b.Duration), -1), 1)
	arc[sameLane], arc[roomAhead], reverse[roomBehind] = flag(a.Lane == b.Lane), room, room
}

func raise(feature *float32, value float32) { *feature = max(*feature, value) }

// demandsOf lists those on each lane, and then on each resource.
func demandsOf(in *model.Model, slots []int) map[int][]demand {
	demands := map[int][]demand{}
	for i, index := range slots {
		slot := &in.Slots[index]
		add := func(resource int, from, to int64, share float32) {
			demands[resource] = append(demands[resource],
				demand{i, slot.Release + from, slot.Latest + to, to - from, share})
		}
		for seat := range slot.Seats {
			add(seat.Lane, 0, slot.Duration, part(1, int64(in.Lanes[seat.Lane].Count)))
		}
		for _, h := range slot.Holds {
			add(len(in.Lanes)+h.Resource, -h.Before, slot.Duration+h.After,
				part(h.Amount, in.Resources[h.Resource].Capacity))
		}
	}
	return demands
}

// fillLoads raises the features that follow from the demands on one lane or resource.
func (g Graph) fillLoads(demands []demand, isResource bool) {
	slices.SortStableFunc(demands, func(a, b demand) int { return cmp.Compare(a.to, b.to) })
	loads := make([]float32, len(demands)) // from the start of one demand, to the end of each
	for _, a := range demands {
		var work, crowd, highest float32
		for k, b := range demands {
			if b.from >= a.from {
				work += b.share * float32(b.length)
			}
			loads[k] = work / float32(max(b.to-a.from, 1))
			if b.node != a.node {
				crowd += b.share * part(b.length, b.to-b.from) * part(max(min(a.to, b.to)-max(a.from, b.from), 0),
					a.to-a.from)
				raise(&g.arc(a.node, b.node)[ArcFeatures+jointShare], a.share+b.share)
			}
		}
		for k, b := range slices.Backward(demands) {
			if highest = max(highest, loads[k]); b.from >= a.from {
				raise(&g.node(b.node)[NodeFeatures+pressure], highest)
			}
		}
		raise(&g.node(a.node)[NodeFeatures+crowding], crowd)
		raise(&g.node(a.node)[NodeFeatures+resourceShare], a.share*flag(isResource))
	}
}
