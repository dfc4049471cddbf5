package sweep

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// byBound orders labels so that one that dominates another mostly comes first.
func byBound(a, b label) int {
	switch {
	case a.bound > b.bound:
		return -1
	case a.bound < b.bound:
		return 1
	case a.prize != b.prize:
		return cmp.Compare(b.prize, a.prize)
	}
	return cmp.Compare(a.end, b.end)
}

// partition moves the label that sorts kth to index k, with no later one ahead of it and no earlier
// one behind (Hoare's selection).
func partition(labels []label, k int) {
	for low, high := 0, len(labels)-1; low < high; {
		pivot, i, j := labels[(low+high)/2], low, high
		for i <= j {
			for byBound(labels[i], pivot) < 0 {
				i++
			}
			for byBound(labels[j], pivot) > 0 {
				j--
			}
			if i <= j {
				labels[i], labels[j] = labels[j], labels[i]
				i, j = i+1, j-1
			}
		}
		if k > j {
			low = i
		}
		if k < i {
			high = j
		}
	}
}

// binned is how many labels are worth spreading over bins.
const binned = 64

// sorted yields labels by bound. It spreads them over bins first, and sorts each bin only when its turn comes.
func (p *pass) sorted(labels []label) iter.Seq[label] {
	return func(yield func(label) bool) {
		from := 0
		for _, to := range p.spread(labels) {
			slices.SortFunc(labels[from:to], byBound)
			for ; from < int(to); from++ {
				if !yield(labels[from]) {
					return
				}
			}
		}
	}
}

// spread orders labels into bins of falling bounds, and returns where each ends.
func (p *pass) spread(labels []label) []int32 {
	if p.ends = append(p.ends[:0], int32(len(labels))); len(labels) < binned {
		return p.ends
	}
	low, high := labels[0].bound, labels[0].bound
	for i := range labels {
		if bound := labels[i].bound; bound < low {
			low = bound
		} else if bound > high {
			high = bound
		}
	}
	bins := len(labels) / 2
	scale := float64(bins-1) / (high - low)
	if math.IsInf(scale, 0) {
		return p.ends
	}
	p.ends, p.unsorted = append(p.ends[:0], make([]int32, bins+1)...), append(p.unsorted[:0], labels...)
	for i := range labels {
		p.ends[1+int((high-labels[i].bound)*scale)]++
	}
	for b := range bins {
		p.ends[b+1] += p.ends[b]
	}
	for _, l := range p.unsorted {
		end := &p.ends[int((high-l.bound)*scale)]
		labels[*end] = l
		*end++
	}
	return p.ends[:bins]
}
