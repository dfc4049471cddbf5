package pricing

import (
	"cmp"
	"math"
	"slices"
)

// A graph is a block in one direction of time, with the groups that can follow each of its slots.
type graph struct {
	vertices []vertex // as the block's slots, and then for their pairs
	order    []int32  // by falling top
	spans    []Range  // for each group, the starts of its slots
	arcs     int
}

// A vertex is a slot with what a table reads of it in one place.
type vertex struct {
	slot, task  int
	group, own  int32 // that of its suffixes, and that of its task
	top         int64 // its last start when the graph was made
	far         int64 // suffixes that start from here on need no arc
	arcs        []arc
	likely      int // how many of its arcs an estimate follows
	neighbours  int // how many tasks its group neighbouring when it was linked
	memberships []member

	piece, end int  // its pieces that are left
	begun      bool // the first of those
}

// An arc is a group that can follow a vertex.
type arc struct {
	gap         int64 // from start to start
	group, used int32 // used counts its suffixes that were tried
	paired      bool  // with no time to spare, it is left to the vertex of a pair
}

// turn returns a slot's range in the table's direction.
func (t *table) turn(slot int, r Range) Range {
	if t.mirrored {
		end := t.in.Span - t.in.Slots[slot].Duration
		return Range{end - r.Last, end - r.First}
	}
	return r
}

// AfterFixing tells the pricer that its ranges have become much narrower.
func (f *Pricer) AfterFixing() {
	for _, s := range f.blocks {
		s.graphs = [2]*graph{}
	}
}

// prepare brings the graph of the block in hand up to date.
func (t *table) prepare() error {
	s, direction := t.block, 0
	if t.mirrored {
		direction = 1
	}
	if s.graphs[direction] == nil {
		s.graphs[direction] = t.newGraph()
	}
	t.graph = s.graphs[direction]
	for _, k := range t.graph.order {
		j := &t.graph.vertices[k]
		if len(s.groups) > 1 {
			j.memberships = s.memberships[j.task]
		}
		if neighbours := len(s.groups[j.group].neighbours); j.neighbours != neighbours {
			if t.arc(j); t.graph.arcs > t.maxSuffixes {
				return ErrTooLarge
			}
			j.neighbours = neighbours
		}
	}
	return nil
}

func (t *table) newGraph() *graph {
	s := t.block
	w := &graph{vertices: make([]vertex, len(s.slots)), spans: slices.Repeat([]Range{{math.MaxInt64, -1}}, len(s.groups))}
	for k, slot := range s.slots {
		task, r := t.in.Slots[slot].Task, t.turn(slot, t.ranges[slot])
		w.vertices[k] = vertex{slot: slot, task: task, group: s.groupOf[task], own: s.groupOf[task], top: r.Last, neighbours: -1}
		if span := &w.spans[s.groupOf[task]]; r.Open() {
			*span, w.order = Range{min(span.First, r.First), max(span.Last, r.Last)}, append(w.order, int32(k))
		}
	}
	for _, k := range w.order {
		for _, g := range s.groups[w.vertices[k].own].pairs {
			if j := w.vertices[k]; !t.mirrored {
				j.group, w.spans[g] = g, w.spans[j.own]
				w.vertices, w.order = append(w.vertices, j), append(w.order, int32(len(w.vertices)))
			}
		}
	}
	slices.SortStableFunc(w.order, func(a, b int32) int { return cmp.Compare(w.vertices[b].top, w.vertices[a].top) })
	t.work += 200 * int64(len(s.slots))
	return w
}

// arc lists the groups that can follow a vertex before its far time, the likeliest first. No task that
// it has as a neighbour can start from then on, and no setup reaches so far.
func (t *table) arc(j *vertex) {
	s, spans, duration := t.block, t.graph.spans, t.in.Slots[j.slot].Duration
	far := j.top + max(duration+t.longestSetup(j.task), s.cell)
	if j.group > 0 {
		far = max(far, spans[j.group].Last+1)
	}
	for _, task := range s.groups[j.group].neighbours {
		far = max(far, spans[s.groupOf[task]].Last+1)
	}
	far = (far + s.cell - 1) / s.cell * s.cell
	first, known := t.turn(j.slot, t.ranges[j.slot]).First, len(j.arcs)
	for g, span := range spans {
		if span.First >= far || span.First < j.far || s.groups[g].task == j.task {
			continue
		}
		if l, ok := t.arcTo(j, int32(g)); ok && span.Last >= first+l.gap {
			j.arcs = append(j.arcs, l)
		}
	}
	wait := func(l arc) int64 { return max(l.gap, spans[l.group].First-j.top) }
	slices.SortStableFunc(j.arcs[known:], func(a, b arc) int { return cmp.Compare(wait(a), wait(b)) })
	nearest := 0
	for tasks := 0; nearest < len(j.arcs) && tasks < tuning.likelyArcs; nearest++ {
		if s.groups[j.arcs[nearest].group].then < 0 {
			tasks++
		}
	}
	j.far, j.likely, t.graph.arcs = far, max(j.likely, nearest), t.graph.arcs+len(j.arcs)-known
	t.work += 2*int64(len(spans)) + 60*int64(len(j.arcs)-known)
}

// arcTo returns a vertex's arc to a group, and whether it has one.
func (t *table) arcTo(j *vertex, index int32) (arc, bool) {
	groups := t.block.groups
	g := &groups[index]
	l := arc{gap: max(t.in.Slots[j.slot].Duration+t.setup(j.task, g.task), t.block.cell), group: index}
	if g.then >= 0 {
		if longer := t.gap(j.task, g.then) - t.gap(g.task, g.then); longer > l.gap {
			return arc{gap: longer, group: index}, j.group == j.own
		}
	}
	if j.group != j.own {
		return l, groups[j.group].then == g.task
	}
	l.paired = !t.mirrored && slices.ContainsFunc(groups[j.own].pairs, func(p int32) bool { return groups[p].then == g.task })
	return l, true
}

// setup returns that of the matrix in the table's direction, and none to the shared group.
func (t *table) setup(from, to int) int64 {
	switch {
	case to < 0 || !t.in.HasMatrix():
		return 0
	case t.mirrored:
		return t.in.Setup(to, from)
	}
	return t.in.Setup(from, to)
}

func (t *table) longestSetup(task int) (longest int64) {
	for k := 0; k < len(t.block.groups) && t.in.HasMatrix(); k++ {
		longest = max(longest, t.setup(task, t.block.groups[k].task))
	}
	return longest
}

// promote makes estimates follow an arc.
func (j *vertex) promote(group int32) {
	if k := slices.IndexFunc(j.arcs, func(l arc) bool { return l.group == group }); k >= j.likely {
		j.arcs[k], j.arcs[j.likely] = j.arcs[j.likely], j.arcs[k]
		j.likely++
	}
}
