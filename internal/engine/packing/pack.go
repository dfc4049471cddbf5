package packing

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"prizecut/internal/core"
)

// Bin completion (Korf): the longest open task goes into a shift, with each set of others that fills it.

// A packer holds tasks by their lengths alone, so that it never tells tasks of one length apart.
type packer struct {
	*Search
	lengths []int64  // falling
	open    []int    // how many of each
	used    uint64   // shifts
	placed  [][2]int // a shift and a length's index
}

// pack returns a schedule of all the given tasks, or nil.
func (s *Search) pack(tasks []int) core.Schedule {
	p, byLength := packer{Search: s}, map[int64][]int{}
	var spare int64
	for _, task := range tasks {
		length := s.in.Tasks[task].Duration
		byLength[length], p.lengths, spare = append(byLength[length], task), append(p.lengths, length), spare-length
	}
	slices.SortFunc(p.lengths, func(a, b int64) int { return cmp.Compare(b, a) })
	p.lengths = slices.Compact(p.lengths)
	for _, length := range p.lengths {
		p.open = append(p.open, len(byLength[length]))
	}
	for _, shift := range s.shifts {
		spare += shift.length
	}
	if clear(s.failed); !s.spend(150*len(tasks)) || !p.next(spare) {
		return nil
	}
	schedule, busy := core.Schedule{}, make([]int64, len(s.shifts))
	for _, at := range p.placed {
		shift, length := s.shifts[at[0]], p.lengths[at[1]]
		task := byLength[length][0]
		schedule = append(schedule, s.in.SlotsOf(task)[0].At(shift.machine, shift.from+busy[at[0]]))
		byLength[length], busy[at[0]] = byLength[length][1:], busy[at[0]]+length
	}
	slices.SortStableFunc(schedule, func(a, b core.Placement) int { return cmp.Compare(a.Start, b.Start) })
	return schedule
}

// next packs the open tasks into the unused shifts, which have so much time to spare.
func (p *packer) next(spare int64) bool {
	first := slices.IndexFunc(p.open, func(count int) bool { return count > 0 })
	if first < 0 {
		return true
	}
	key := binary.AppendUvarint(nil, p.used)
	for _, count := range p.open {
		key = binary.AppendUvarint(key, uint64(count))
	}
	if !p.spend(200+60*len(p.open)) || p.failed[string(key)] || p.crowded() {
		return false
	}
	tried := int64(-1)
	for k, shift := range p.shifts {
		if p.used&(1<<k) == 0 && shift.length != tried && shift.length >= p.lengths[first] {
			tried, p.used = shift.length, p.used|1<<k
			if p.put(k, first, shift.length, spare) {
				return true
			}
			p.used &^= 1 << k
		}
	}
	if len(p.failed) < tuning.maxFailures {
		p.failed[string(key)] = true
	}
	return false
}

// put adds a task of one length to a shift that has so much room, and goes on with shorter ones.
func (p *packer) put(shift, index int, room, spare int64) bool {
	p.open[index]--
	p.placed, room = append(p.placed, [2]int{shift, index}), room-p.lengths[index]
	var rest int64
	for k := index; k < len(p.open); k++ {
		rest += int64(p.open[k]) * p.lengths[k]
	}
	for k := index; k < len(p.open) && room-rest <= spare && p.spend(10+len(p.open)/2); k++ {
		if p.open[k] > 0 && p.lengths[k] <= room && p.put(shift, k, room, spare) {
			return true
		}
		rest -= int64(p.open[k]) * p.lengths[k]
	}
	if room <= spare && !p.improvable(shift, room) && p.next(spare-room) {
		return true
	}
	p.open[index]++
	p.placed = p.placed[:len(p.placed)-1]
	return false
}

// improvable reports whether an open task fits into the room of a shift, or in place of a shorter one there.
func (p *packer) improvable(shift int, room int64) bool {
	for k, length := range p.lengths {
		if p.open[k] > 0 && (length <= room || slices.ContainsFunc(p.placed, func(at [2]int) bool {
			return at[0] == shift && at[1] > k && length-p.lengths[at[1]] <= room
		})) {
			return true
		}
	}
	return false
}

// crowded counts the open tasks in whole parts of the longest unused shift, for several sizes of part.
// The tasks of one shift, each rounded down to such parts, hold no more of them than the shift does.
func (p *packer) crowded() bool {
	var unused []int64
	for k, shift := range p.shifts {
		if p.used&(1<<k) == 0 {
			unused = append(unused, shift.length)
		}
	}
	exceeds := func(count func(length int64) int64) bool {
		var excess int64
		for k, length := range p.lengths {
			if p.open[k] > 0 {
				excess += int64(p.open[k]) * count(length)
			}
		}
		for _, length := range unused {
			excess -= count(length)
		}
		return excess > 0
	}
	if len(unused) == 0 {
		return true
	}
	for parts := int64(2); parts <= tuning.maxParts; parts++ {
		if exceeds(func(length int64) int64 { return min(length, unused[0]) * parts / (unused[0] + 1) }) {
			return true
		}
	}
	var unit int64 // of all open tasks
	for k, length := range p.lengths {
		for ; p.open[k] > 0 && length > 0; unit, length = length, unit%length {
		}
	}
	p.work += 100 * int64(len(p.open))
	return exceeds(func(length int64) int64 { return length / unit })
}

// compareProducts compares a·b with c·d, none of which is negative.
func compareProducts(a, b, c, d int64) int {
	high1, low1 := bits.Mul64(uint64(a), uint64(b))
	high2, low2 := bits.Mul64(uint64(c), uint64(d))
	return cmp.Or(cmp.Compare(high1, high2), cmp.Compare(low1, low2))
}

// part returns value·some/whole, rounded down, where some is less than whole.
func part(value, some, whole int64) int64 {
	high, low := bits.Mul64(uint64(value), uint64(some))
	quotient, _ := bits.Div64(high, low, uint64(whole))
	return int64(quotient)
}
