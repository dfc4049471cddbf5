package sweep

import (
	"slices"

	"prizecut/internal/util/bitset"
)

// A horizon sets apart the entries that are released too late for any label of a bucket to delay them. A label
// looks only at the near ones, so its cost goes with how crowded the time is, and not with the schedule's length.
type horizon struct {
	near bitset.Set
	next int64   // no other entry starts sooner
	free []int64 // for each resource: no other entry holds it sooner
}

// newHorizon returns one within which all entries are near.
func (p *pass) newHorizon() horizon {
	h := horizon{near: bitset.New(len(p.entries)), next: never, free: slices.Repeat([]int64{never}, p.in.Resources)}
	for k := range p.entries {
		h.near.Add(int32(k))
	}
	return h
}

// advance takes a later bucket in hand, and moves each entry to its first slot that is not past.
func (p *pass) advance(bucket int) {
	now, h := int64(bucket)<<p.shift, &p.horizon
	far := now + 1<<p.shift + p.longest + p.reach
	h.next = never
	clear(h.near)
	copy(h.free, p.whole.free)
	for k := range p.entries {
		e := &p.entries[k]
		for e.latest < now && now <= e.last {
			e.slot++
			e.release, e.latest = p.in.Slots[e.slot].Release, p.in.Latest(e.slot)
		}
		if e.release < far {
			h.near.Add(int32(k))
		} else if h.next = min(h.next, e.release); e.resource >= 0 {
			h.free[e.resource] = min(h.free[e.resource], e.release-e.before)
		}
	}
	p.work += int64(len(p.entries))
}
