package sweep

import "prizecut/internal/core"

// A room is the memory of a pass. Fresh memory takes much of a short one's time, so that leaves its room to the next.
type room struct {
	entries  []entry // by last start
	buckets  []bucket
	pool     pool
	kept     store
	unsorted []label       // for sorting
	ends     []int32       // likewise
	found    core.Schedule // the last one offered
}

// maxRoom is the most bytes of labels that a sweep keeps between its passes.
const maxRoom = 1 << 20

func (r *room) bytes() int64 { return r.kept.bytes() + r.pool.bytes }
