package sweep

import "cmp"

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
