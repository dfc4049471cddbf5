package timetable

// A gapped is a list in a gap buffer. A change costs only its distance from the last one, which suits a move's many
// changes in one place of a long line.
type gapped[T any] struct {
	items     []T
	gap, room int // where the unused items begin, and how many they are
}

func (g *gapped[T]) len() int { return len(g.items) - g.room }

func (g *gapped[T]) at(k int) *T {
	if k >= g.gap {
		k += g.room
	}
	return &g.items[k]
}

func (g *gapped[T]) insert(k int, item T) {
	if g.room == 0 {
		g.gap, g.room = len(g.items), len(g.items)+4
		g.items = append(g.items, make([]T, g.room)...)
	}
	g.moveGap(k)
	g.items[k] = item
	g.gap, g.room = g.gap+1, g.room-1
}

func (g *gapped[T]) delete(k int) {
	if k < g.gap {
		g.moveGap(k + 1)
	} else {
		g.moveGap(k)
	}
	g.gap, g.room = k, g.room+1
}

func (g *gapped[T]) moveGap(to int) {
	if to < g.gap {
		copy(g.items[to+g.room:], g.items[to:g.gap])
	} else if to > g.gap {
		copy(g.items[g.gap:], g.items[g.gap+g.room:to+g.room])
	}
	g.gap = to
}
