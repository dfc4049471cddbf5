package onnx

import (
	"slices"

	"prizecut/internal/model"
)

// The shape of the paper's input, which is version 1 of the features.
const (
	FeatureVersion = 1
	NodeFeatures   = 16
	ArcFeatures    = 10
)

// LatestFeatures is the version that also has machines, shares of capacity and links. They follow those of version 1.
const LatestFeatures = 2

// Shape returns how many features a node and an arc have in a version.
func Shape(version int) (node, arc int) {
	if version < LatestFeatures {
		return NodeFeatures, ArcFeatures
	}
	return NodeFeatures + tieNodeFeatures, ArcFeatures + tieArcFeatures
}

// A Graph is the complete graph over some slots, with the features of Table 1 in its order.
// Times and lengths are fractions of the instance's span.
type Graph struct {
	Size  int
	Nodes []float32 // [node][feature]
	Arcs  []float32 // [source][target][feature]; Table 1's are zero where source is target, or they cannot meet
}

// NewGraph computes some version of the features of slots, none of them selected.
func NewGraph(in *model.Model, slots []int, version int) (g Graph) {
	g.fill(in, slots, version)
	return g
}

func (g Graph) node(i int) []float32 {
	width := len(g.Nodes) / g.Size
	return g.Nodes[i*width:][:width]
}

func (g Graph) arc(i, j int) []float32 {
	width := len(g.Arcs) / (g.Size * g.Size)
	return g.Arcs[(i*g.Size+j)*width:][:width]
}

func (g *Graph) fill(in *model.Model, slots []int, version int) {
	n := len(slots)
	node, arc := Shape(version)
	g.Size, g.Nodes, g.Arcs =
		n, append(g.Nodes[:0], make([]float32, n*node)...), append(g.Arcs[:0], make([]float32, n*n*arc)...)
	if g.fillTable1(in, slots); version >= LatestFeatures {
		g.fillTies(in, slots)
	}
}

func (g Graph) fillTable1(in *model.Model, slots []int) {
	first := in.Begins()
	scale := func(t int64) float32 { return float32(float64(t) / float64(max(in.Span-first, 1))) }
	richest := int64(1)
	for i := range in.Slots {
		richest = max(richest, in.Slots[i].Prize)
	}
	starts, ranks := earliestDeadlineFirst(in, slots)

	for i, slot := range slots {
		a := &in.Slots[slot]
		width, end := a.Deadline-a.Release, starts[i]+a.Duration
		slack := width - a.Duration
		copy(g.node(i), []float32{0, 0,
			scale(a.Duration), scale(a.Release - first), scale(a.Deadline - first), scale(width),
			float32(a.Prize) / float32(richest),
			scale(slack) + 0.001, float32(slack) / float32(max(width, 1)), flag(slack > 0),
			scale(starts[i] - first), scale(end - first), flag(starts[i] == a.Release), flag(end == a.Deadline),
			flag(end > a.Deadline), scale(max(end-a.Deadline, 0))})

		for j, other := range slots {
			setup, meet := setupBetween(in, slot, other)
			if j == i || !meet {
				continue
			}
			b := &in.Slots[other]
			arc, reverse := g.arc(i, j), g.arc(j, i)
			arc[0] = scale(setup)
			arc[1] = flag(starts[j] == end+setup)
			arc[2] = scale(max(starts[j]-end, 0))
			arc[3] = scale(max(min(a.Deadline, b.Deadline)-max(a.Release, b.Release), 0))
			arc[4] = flag(a.Release <= b.Release && b.Release < a.Deadline)
			arc[5] = flag(setup > 0)
			arc[6] = flag(ranks[j] == ranks[i]+1)
			copy(reverse[7:10], arc[4:7])
		}
	}
}

// setupBetween returns the setup from slot a to slot b, and whether they share a lane or a resource.
func setupBetween(in *model.Model, a, b int) (setup int64, meet bool) {
	lag, ordered := in.Lag(&in.Slots[a], &in.Slots[b], true)
	return max(lag, 0), ordered
}

// Select sets the two features that depend on the selection.
func (g Graph) Select(selected []bool) {
	var count float32
	for _, s := range selected {
		count += flag(s)
	}
	for i, s := range selected {
		g.node(i)[0], g.node(i)[1] = flag(s), count/float32(g.Size)
	}
}

func flag(condition bool) float32 {
	if condition {
		return 1
	}
	return 0
}

// earliestDeadlineFirst builds the schedule of section 4, which keeps releases and setups but
// may miss deadlines. It returns each slot's start and its place in the sequence.
func earliestDeadlineFirst(in *model.Model, slots []int) (starts []int64, ranks []int) {
	starts, ranks = make([]int64, len(slots)), slices.Repeat([]int{-1}, len(slots))
	for i, slot := range slots {
		starts[i] = in.Slots[slot].Release
	}
	free := make([]int64, len(in.Machines))
	soonest := func(slot int) *int64 { // the machine of its lane that is free first
		if in.Slots[slot].Lane == model.None {
			return new(int64)
		}
		lane := &in.Lanes[in.Slots[slot].Lane]
		machines := free[lane.First:][:lane.Count]
		return &machines[slices.Index(machines, slices.Min(machines))]
	}
	for rank := range slots {
		next := -1
		var nextReady, nextDeadline int64
		for i, slot := range slots {
			ready, deadline := max(in.Slots[slot].Release, *soonest(slot)), in.Slots[slot].Deadline
			if ranks[i] < 0 && (next < 0 || ready < nextReady || ready == nextReady && deadline < nextDeadline) {
				next, nextReady, nextDeadline = i, ready, deadline
			}
		}
		starts[next] = max(starts[next], nextReady)
		ranks[next], *soonest(slots[next]) = rank, starts[next]+in.Slots[slots[next]].Duration
		for i, slot := range slots {
			placed := &in.Slots[slots[next]]
			if lag, ordered := in.Lag(placed, &in.Slots[slot], false); ordered && ranks[i] < 0 {
				starts[i] = max(starts[i], starts[next]+placed.Duration+lag)
			}
		}
	}
	return starts, ranks
}
