package paths

import (
	"cmp"
	"math"
	"slices"
)

// A way is a stretch in one direction of time, with the groups that can follow each of its slots.
type way struct {
	jobs  []job   // as the stretch's slots, and then for their pairs
	order []int32 // by falling top
	spans []Range // for each group, the starts of its slots
	links int
}

// A job is a slot with what a table reads of it in one place.
type job struct {
	slot, task int
	group, own int32 // that of its tails, and that of its task
	top        int64 // its last start when the way was made
	far        int64 // tails that start from here on need no link
	links      []link
	likely     int // how many of its links an estimate follows
	watched    int // how many tasks its group watched when it was linked
	watchers   []watcher

	piece, end int   // its pieces that are left
	begun      bool  // the first of those
	ends       []end // that are left
}

// A link is a group that can follow a job.
type link struct {
	gap         int64 // from start to start
	group, used int32 // used counts its tails that were tried
	paired      bool  // with no time to spare, it is left to the job of a pair
}

// likelyLinks is how many of the nearest followers an estimate begins with.
const likelyLinks = 10

// turn returns a slot's range in the table's direction.
func (t *table) turn(slot int, r Range) Range {
	if t.mirrored {
		return r.mirror(t.in, slot)
	}
	return r
}

// Narrowed tells the finder that its ranges have become much narrower.
func (f *Finder) Narrowed() {
	for _, s := range f.stretches {
		s.ways = [2]*way{}
	}
}

// prepare brings the way of the stretch in hand up to date.
func (t *table) prepare() error {
	s, direction := t.stretch, 0
	if t.mirrored {
		direction = 1
	}
	if s.ways[direction] == nil {
		s.ways[direction] = t.newWay()
	}
	t.way = s.ways[direction]
	for _, k := range t.way.order {
		j := &t.way.jobs[k]
		if len(s.groups) > 1 {
			j.watchers = s.watchers[j.task]
		}
		if watched := len(s.groups[j.group].watched); j.watched != watched {
			if t.link(j); t.way.links > t.maxTails {
				return ErrTooLarge
			}
			j.watched = watched
		}
	}
	return nil
}

func (t *table) newWay() *way {
	s := t.stretch
	w := &way{jobs: make([]job, len(s.slots)), spans: slices.Repeat([]Range{{math.MaxInt64, -1}}, len(s.groups))}
	for k, slot := range s.slots {
		task, r := t.in.Slots[slot].Task, t.turn(slot, t.ranges[slot])
		w.jobs[k] = job{slot: slot, task: task, group: s.groupOf[task], own: s.groupOf[task], top: r.Last, watched: -1}
		if span := &w.spans[s.groupOf[task]]; r.Open() {
			*span, w.order = Range{min(span.First, r.First), max(span.Last, r.Last)}, append(w.order, int32(k))
		}
	}
	for _, k := range w.order {
		for _, g := range s.groups[w.jobs[k].own].pairs {
			if j := w.jobs[k]; !t.mirrored {
				j.group, w.spans[g] = g, w.spans[j.own]
				w.jobs, w.order = append(w.jobs, j), append(w.order, int32(len(w.jobs)))
			}
		}
	}
	slices.SortStableFunc(w.order, func(a, b int32) int { return cmp.Compare(w.jobs[b].top, w.jobs[a].top) })
	t.work += 200 * int64(len(s.slots))
	return w
}

// link lists the groups that can follow a job before its far time, the likeliest first. No task that
// it watches can start from then on, and no setup reaches so far.
func (t *table) link(j *job) {
	s, spans, duration := t.stretch, t.way.spans, t.in.Slots[j.slot].Duration
	far := j.top + max(duration+t.longestSetup(j.task), s.cell)
	if j.group > 0 {
		far = max(far, spans[j.group].Last+1)
	}
	for _, task := range s.groups[j.group].watched {
		far = max(far, spans[s.groupOf[task]].Last+1)
	}
	far = (far + s.cell - 1) / s.cell * s.cell
	first, known := t.turn(j.slot, t.ranges[j.slot]).First, len(j.links)
	for g, span := range spans {
		if span.First >= far || span.First < j.far || s.groups[g].task == j.task {
			continue
		}
		if l, ok := t.linkTo(j, int32(g)); ok && span.Last >= first+l.gap {
			j.links = append(j.links, l)
		}
	}
	wait := func(l link) int64 { return max(l.gap, spans[l.group].First-j.top) }
	slices.SortStableFunc(j.links[known:], func(a, b link) int { return cmp.Compare(wait(a), wait(b)) })
	nearest := 0
	for tasks := 0; nearest < len(j.links) && tasks < likelyLinks; nearest++ {
		if s.groups[j.links[nearest].group].then < 0 {
			tasks++
		}
	}
	j.far, j.likely, t.way.links = far, max(j.likely, nearest), t.way.links+len(j.links)-known
	t.work += 2*int64(len(spans)) + 60*int64(len(j.links)-known)
}

// linkTo returns a job's link to a group, and whether it has one.
func (t *table) linkTo(j *job, index int32) (link, bool) {
	groups := t.stretch.groups
	g := &groups[index]
	l := link{gap: max(t.in.Slots[j.slot].Duration+t.setup(j.task, g.task), t.stretch.cell), group: index}
	if g.then >= 0 {
		if longer := t.gap(j.task, g.then) - t.gap(g.task, g.then); longer > l.gap {
			return link{gap: longer, group: index}, j.group == j.own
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
	for k := 0; k < len(t.stretch.groups) && t.in.HasMatrix(); k++ {
		longest = max(longest, t.setup(task, t.stretch.groups[k].task))
	}
	return longest
}

// promote makes estimates follow a link.
func (j *job) promote(group int32) {
	if k := slices.IndexFunc(j.links, func(l link) bool { return l.group == group }); k >= j.likely {
		j.links[k], j.links[j.likely] = j.links[j.likely], j.links[k]
		j.likely++
	}
}
