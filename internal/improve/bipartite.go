package improve

import "math"

// A bipartite graph carries a flow from its left nodes to its right ones. Only nodes limit it.
type bipartite struct {
	left  int
	room  []float64 // for each node
	edges [][]int32 // for each node, its arcs
	head  []int32   // for each arc; arc^1 is its reverse
	spare []float64 // for each arc
	work  int64
}

func (g *bipartite) join(from, to int) {
	arc := int32(len(g.head))
	g.edges[from], g.edges[to] = append(g.edges[from], arc), append(g.edges[to], arc+1)
	g.head, g.spare = append(g.head, int32(to), int32(from)), append(g.spare, math.Inf(1), 0)
	g.work += 80
}

// leastCut sends the most flow, and returns the nodes that the left ones with room still reach.
func (g *bipartite) leastCut() []bool {
	reached := make([]bool, len(g.room))
	var queue []int32
	via := make([]int32, len(g.room))
	for source := range g.left {
		// What a search reaches in vain stays reached: no later path leads out of it.
		for g.room[source] > 0 && !reached[source] {
			queue, reached[source] = append(queue[:0], int32(source)), true
			sink := int32(none)
			for k := 0; k < len(queue) && sink == none; k++ {
				for _, arc := range g.edges[queue[k]] {
					if to := g.head[arc]; g.spare[arc] > 0 && !reached[to] {
						if queue, reached[to], via[to] = append(queue, to), true, arc; int(to) >= g.left && g.room[to] > 0 {
							sink = to
						}
					}
				}
				g.work += 10 + 4*int64(len(g.edges[queue[k]]))
			}
			if sink == none {
				break
			}
			flow := min(g.room[source], g.room[sink])
			for at := sink; int(at) != source; at = g.head[via[at]^1] {
				flow = min(flow, g.spare[via[at]])
			}
			for at := sink; int(at) != source; at = g.head[via[at]^1] {
				g.spare[via[at]], g.spare[via[at]^1] = g.spare[via[at]]-flow, g.spare[via[at]^1]+flow
			}
			g.room[source], g.room[sink] = g.room[source]-flow, g.room[sink]-flow
			for _, node := range queue {
				reached[node] = false
			}
		}
	}
	return reached
}
