package pricing

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"sort"
)

// A table holds the suffixes of one block: the ends of paths. It builds them from the end of time
// backward, and keeps those that no later and richer suffix of their group beats. So its cost does not
// depend on the unit of time, and empty time costs nothing.
type table struct {
	*Pricer
	mirrored  bool
	block     *block
	graph     *graph
	tolerance float64 // above 0 in an estimate

	fronts  []front // for each group
	records []record
	count   int // of all suffixes

	pieces []Piece
	busy   []int32  // the groups with active vertices
	bit    []memory // for each task, in the memory of the group in hand
	sieve
}

// A record is the best suffix that starts from some cell on.
type record struct {
	from  int64
	value float64
	ref
}

// fill builds the suffixes of a block, with less detail if they do not fit.
func (t *table) fill(ctx context.Context, s *block, q *Query) error {
	if !q.IsEstimate() { // new groups cost an estimate the arcs that it has learned
		s.groupPairs()
	}
	for t.block, t.tolerance = s, q.Tolerance; ; {
		err := t.prepare()
		if err == nil {
			err = t.build(ctx, q)
		}
		if !errors.Is(err, ErrTooLarge) || s.coarse || t.mirrored {
			return err
		}
		s.merge()
		s.frozen, s.coarse = true, s.frozen
	}
}

// build goes through the cells in which some vertex is active. Only slots with a reduced profit take part: a
// schedule without its other tasks is a schedule too, and no poorer.
func (t *table) build(ctx context.Context, q *Query) error {
	t.reset()
	cell, waiting := t.block.cell, t.graph.order
	for from, cells := int64(math.MaxInt64), 0; len(waiting) > 0 || len(t.busy) > 0; from, cells = from-cell, cells+1 {
		if len(t.busy) == 0 {
			from = t.graph.vertices[waiting[0]].top / cell * cell
		}
		for ; len(waiting) > 0 && t.graph.vertices[waiting[0]].top >= from; waiting = waiting[1:] {
			t.activate(waiting[0], q)
		}
		busy := t.busy[:0]
		for _, g := range t.busy {
			if t.advance(g, from); len(t.fronts[g].active) > 0 {
				busy = append(busy, g)
			}
		}
		if t.busy = busy; t.count > t.maxSuffixes {
			return ErrTooLarge
		} else if cells%8 == 7 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (t *table) reset() {
	for len(t.fronts) < len(t.block.groups) {
		t.fronts = append(t.fronts, front{})
	}
	for g, group := range t.block.groups {
		f := &t.fronts[g]
		*f = front{suffixes: f.suffixes[:0], active: f.active[:0], richest: append(f.richest[:0], make([]float64, 1<<len(group.neighbours))...)}
	}
	t.records = append(t.records[:0], record{from: math.MaxInt64, ref: ref{group: -1}})
	t.pieces, t.busy, t.count = t.pieces[:0], t.busy[:0], 0
	t.work += 50 + 20*int64(len(t.block.groups))
}

func (t *table) activate(index int32, q *Query) {
	j := &t.graph.vertices[index]
	slot, r := &t.in.Slots[j.slot], q.Ranges[j.slot]
	profit := float64(slot.Prize) - q.Prices[j.task]
	if t.work += 12; profit <= 0 && q.Charge == nil || !r.Open() {
		return
	}
	j.piece, j.begun = len(t.pieces), false
	if q.Charge != nil {
		t.pieces = q.Charge(t.pieces, j.slot, r)
	} else {
		t.pieces = t.Points.pieces(t.pieces, slot, r, profit)
	}
	if j.end = len(t.pieces); j.end == j.piece {
		return
	} else if t.mirrored {
		slices.Reverse(t.pieces[j.piece:])
		for k := j.piece; k < j.end; k++ {
			t.pieces[k].Range = t.turn(j.slot, t.pieces[k].Range)
		}
	}
	for k := range j.arcs {
		j.arcs[k].used = 0
	}
	f := &t.fronts[j.group]
	if f.active = append(f.active, index); len(f.active) == 1 {
		place := len(t.busy)
		if j.group != j.own { // a pair goes first, so that its task's own suffixes all start later
			place = 0
		}
		t.busy = slices.Insert(t.busy, place, j.group)
	}
	t.work += 20 + 25*int64(j.end-j.piece) + int64(len(j.arcs))
}

// advance makes a group's suffixes that start in the cell that begins at from. Only suffixes that are kept
// can turn new ones away, so where they are many it goes through the cell in parts.
func (t *table) advance(g int32, from int64) {
	f, neighbours := &t.fronts[g], t.block.groups[g].neighbours
	for b, task := range neighbours {
		t.bit[task] = 1 << b
	}
	before, parts := len(f.suffixes), min(int64(1+f.grown/t.perPart), t.block.cell)
	if t.block.coarse {
		parts = 1
	}
	size := (t.block.cell + parts - 1) / parts
	for to := from + t.block.cell; to > from; to -= size {
		t.sift(f, max(to-size, from), to)
	}
	for _, task := range neighbours {
		t.bit[task] = 0
	}
	if f.grown = len(f.suffixes) - before; f.grown > 0 {
		t.count, t.work = t.count+f.grown, t.work+40*int64(f.grown)
		if k := f.richestFrom(len(f.suffixes), 0); f.suffixes[k].value > t.best().value {
			t.records = append(t.records, record{from, f.suffixes[k].value, ref{g, int32(k)}})
		}
	}
}

// sift adds to a front its suffixes that start from one time up to another.
func (t *table) sift(f *front, from, to int64) {
	t.sieve.begin(from, to-from)
	active := f.active[:0]
	for _, index := range f.active {
		j := &t.graph.vertices[index]
		t.mark(j, 1)
		if t.extend(index, from); j.piece < j.end {
			active = append(active, index)
		}
		t.mark(j, 0)
	}
	f.active = active
	t.work += 30 + 12*int64(len(t.fresh))
	t.keep(f, t.tolerance, t.block.coarse)
}

// mark sets, or with a factor of 0 clears, the bit of a vertex's task in the fronts that have it as a neighbour.
func (t *table) mark(j *vertex, factor memory) {
	for _, w := range j.memberships {
		t.fronts[w.group].cycle = factor * w.bit
	}
}

// best returns the best suffix so far.
func (t *table) best() record { return t.records[len(t.records)-1] }

// beyond returns the best suffix that starts from a vertex's far time on.
func (t *table) beyond(j *vertex) record {
	return t.records[sort.Search(len(t.records), func(k int) bool { return t.records[k].from < j.far })-1]
}

// after returns the value of the best suffix that can follow a vertex that starts at a time.
func (t *table) after(j *vertex, start int64) float64 {
	value := t.beyond(j).value
	t.mark(j, 1)
	for _, l := range j.arcs {
		if f := &t.fronts[l.group]; len(f.suffixes) > 0 && f.suffixes[len(f.suffixes)-1].best > value {
			if k := f.richestFrom(f.startingFrom(start+l.gap, 0), f.cycle); k >= 0 {
				value = max(value, f.suffixes[k].value)
			}
			t.work += 25
		}
	}
	t.mark(j, 0)
	t.work += 30 + 3*int64(len(j.arcs))
	return value
}

func (t *table) at(r ref) *suffix { return &t.fronts[r.group].suffixes[r.index] }

// walk yields a suffix, and each shorter one in it.
func (t *table) walk(from ref) iter.Seq[*suffix] {
	return func(yield func(*suffix) bool) {
		for r := from; r.group >= 0 && yield(t.at(r)); r = t.at(r).next {
		}
	}
}

// promoteRichest makes estimates follow each group's richest suffix, and the richest of its later half.
func (t *table) promoteRichest() {
	for g := range t.block.groups {
		f := &t.fronts[g]
		if len(f.suffixes) == 0 {
			continue
		}
		for _, count := range []int{(len(f.suffixes) + 1) / 2, len(f.suffixes)} {
			for first := range t.walk(ref{int32(g), int32(f.richestFrom(count, 0))}) {
				t.graph.vertices[first.vertex].promote(first.next.group)
			}
		}
	}
}

// paths returns the best paths that begin in different groups. Estimates may learn from their arcs.
func (t *table) paths(most int, promote bool) [][]Stop {
	if most == 0 || t.best().group < 0 {
		return nil
	}
	if promote {
		t.promoteRichest()
	}
	firsts := []ref{t.best().ref}
	for g := 0; g < len(t.block.groups) && most > 1; g++ {
		if f := &t.fronts[g]; len(f.suffixes) > 0 && int32(g) != firsts[0].group {
			firsts = append(firsts, ref{int32(g), int32(f.richestFrom(len(f.suffixes), 0))})
		}
	}
	slices.SortStableFunc(firsts, func(a, b ref) int { return cmp.Compare(t.at(b).value, t.at(a).value) })
	paths := make([][]Stop, min(most, len(firsts)))
	for i := range paths {
		for first := range t.walk(firsts[i]) {
			paths[i] = append(paths[i], Stop{t.graph.vertices[first.vertex].slot, first.start})
		}
		t.work += 40 * int64(len(paths[i]))
	}
	return paths
}
