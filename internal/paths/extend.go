package paths

import "math/bits"

// extend offers the sieve each tail of a job that starts from a time on and is not made yet.
func (t *table) extend(index int32, from int64) {
	j := &t.way.jobs[index]
	links, richest, own := j.links, t.fronts[j.group].richest, t.fronts[j.own].richest
	if t.tolerance > 0 {
		links = links[:j.likely]
	}
	for ; len(j.ends) > 0 && j.ends[0].start >= from; j.ends = j.ends[1:] {
		t.sieve.add(j.ends[0].start, j.ends[0].score, ref{group: -1}, index, 0)
	}
	for ; j.piece < j.end && t.pieces[j.piece].Last >= from; j.piece, j.begun = j.piece+1, false {
		p := &t.pieces[j.piece]
		if p.gain <= 0 {
			continue
		}
		if !j.begun {
			j.begun = true
			t.begin(index, p, links)
		}
		first, tried := max(p.First, from), 0
		for k := range links {
			l := &links[k]
			if l.paired {
				continue
			}
			tails, used := t.fronts[l.group].tails, int(l.used)
			for ; used < len(tails) && tails[used].start-l.gap >= first; used++ {
				if value := tails[used].value + p.gain; value > richest[0] && value > own[0] {
					t.offer(index, tails[used].start-l.gap, value, ref{l.group, int32(used)})
				}
			}
			tried, l.used = tried+used-int(l.used), int32(used)
		}
		if t.work += 10 + 4*int64(len(links)) + 3*int64(tried); p.First < from {
			return
		}
	}
}

// begin offers the tails that start at the last start of a piece, with time to spare before the next.
func (t *table) begin(index int32, p *piece, links []link) {
	j := &t.way.jobs[index]
	for k := range links {
		l := &links[k]
		l.used = int32(t.fronts[l.group].startingFrom(p.Last+l.gap+1, int(l.used)))
	}
	if t.work += 30 + 15*int64(len(links)); j.group != j.own { // a pair has no time between its tasks
		return
	}
	beyond := t.beyond(j)
	least := max(beyond.value, t.fronts[j.group].richest[0]-p.gain)
	t.sieve.add(p.Last, beyond.value+p.gain, beyond.ref, index, 0)
	for _, l := range links {
		f := &t.fronts[l.group]
		for i := l.used - 1; i >= 0 && f.tails[i].best > least; i-- {
			if t.work += 3; f.tails[i].value > least && t.offer(index, p.Last, f.tails[i].value+p.gain, ref{l.group, i}) {
				least = f.tails[i].value
			}
		}
	}
}

// offer puts a job ahead of a tail, unless that remembers it. It reports whether the result remembers nothing.
func (t *table) offer(index int32, start int64, value float64, next ref) bool {
	f, g := &t.fronts[next.group], &t.stretch.groups[next.group]
	old := f.tails[next.index].memory
	if t.work += 5; old&f.cycle != 0 {
		return false
	}
	var kept memory
	if g.task >= 0 {
		kept = t.bit[g.task]
	}
	for ; old != 0; old &= old - 1 {
		kept |= t.bit[g.watched[bits.TrailingZeros16(uint16(old))]]
	}
	if j := &t.way.jobs[index]; t.fronts[j.group].admits(value, kept) && (j.own == j.group || t.fronts[j.own].admits(value, kept)) {
		t.sieve.add(start, value, next, index, kept)
	}
	return kept == 0
}
