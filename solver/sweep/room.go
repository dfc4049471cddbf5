package sweep

import "prizecut/internal/core"

// A room is the memory of a pass. Allocating it takes much of a short pass's time, so such a pass leaves it to the next.
type room struct {
	entries  []entry // by last start
	buckets  []bucket
	pool     pool
	kept     store
	unsorted []label       // for sorting
	ends     []int32       // likewise
	found    core.Schedule // the last one offered
}

func (r *room) bytes() int64 { return r.kept.bytes() + r.pool.bytes }
