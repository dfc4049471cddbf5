package pricing

import "math/bits"

// extend offers the sieve each suffix of a vertex that starts from a time on and is not made yet.
func (t *table) extend(index int32, from int64) {
	j := &t.graph.vertices[index]
	arcs, richest, own := j.arcs, t.fronts[j.group].richest, t.fronts[j.own].richest
	if t.tolerance > 0 {
		arcs = arcs[:j.likely]
	}
	for ; j.piece < j.end && t.pieces[j.piece].Last >= from; j.piece, j.begun = j.piece+1, false {
		p := &t.pieces[j.piece]
		if p.Profit <= 0 {
			continue
		}
		if !j.begun {
			j.begun = true
			t.begin(index, p, arcs)
		}
		first, tried := max(p.First, from), 0
		for k := range arcs {
			l := &arcs[k]
			if l.paired {
				continue
			}
			suffixes, used := t.fronts[l.group].suffixes, int(l.used)
			for ; used < len(suffixes) && suffixes[used].start-l.gap >= first; used++ {
				if value := suffixes[used].value + p.Profit; value > richest[0] && value > own[0] {
					t.offer(index, suffixes[used].start-l.gap, value, ref{l.group, int32(used)})
				}
			}
			tried, l.used = tried+used-int(l.used), int32(used)
		}
		if t.work += 10 + 4*int64(len(arcs)) + 3*int64(tried); p.First < from {
			return
		}
	}
}

// begin offers the suffixes that start at the last start of a Piece, with time to spare before the next.
func (t *table) begin(index int32, p *Piece, arcs []arc) {
	j := &t.graph.vertices[index]
	for k := range arcs {
		l := &arcs[k]
		l.used = int32(t.fronts[l.group].startingFrom(p.Last+l.gap+1, int(l.used)))
	}
	if t.work += 30 + 15*int64(len(arcs)); j.group != j.own { // a pair has no time between its tasks
		return
	}
	beyond := t.beyond(j)
	least := max(beyond.value, t.fronts[j.group].richest[0]-p.Profit)
	t.sieve.add(p.Last, beyond.value+p.Profit, beyond.ref, index, 0)
	for _, l := range arcs {
		f := &t.fronts[l.group]
		for i := l.used - 1; i >= 0 && f.suffixes[i].best > least; i-- {
			if t.work += 3; f.suffixes[i].value > least && t.offer(index, p.Last, f.suffixes[i].value+p.Profit, ref{l.group, i}) {
				least = f.suffixes[i].value
			}
		}
	}
}

// offer puts a vertex ahead of a suffix, unless that remembers it. It reports whether the result remembers nothing.
func (t *table) offer(index int32, start int64, value float64, next ref) bool {
	f, g := &t.fronts[next.group], &t.block.groups[next.group]
	old := f.suffixes[next.index].memory
	if t.work += 5; old&f.cycle != 0 {
		return false
	}
	var kept memory
	if g.task >= 0 {
		kept = t.bit[g.task]
	}
	for ; old != 0; old &= old - 1 {
		kept |= t.bit[g.neighbours[bits.TrailingZeros16(uint16(old))]]
	}
	if j := &t.graph.vertices[index]; t.fronts[j.group].admits(value, kept) && (j.own == j.group || t.fronts[j.own].admits(value, kept)) {
		t.sieve.add(start, value, next, index, kept)
	}
	return kept == 0
}
