package pricing

// parameters are the numbers that steer the pricing problem. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	maxNeighbours        int    // the size of an ng-neighbourhood, each of whose members may double the suffixes
	maxSettledNeighbours int    // its size for the cycles of a solution at good prices, which are worth more; at most 16
	frequent             int    // how often paths must make a cycle before it is forbidden
	maxCounts            int    // how many cycles are counted
	likelyArcs           int    // how many of the nearest followers an estimate begins with
	cellsPerSlot         int    // a slot that would make more cells than this gets a block of its own
	pointsPerHold        int64  // the first points at which a resource is priced; the master adds those that it finds overused
	maxPerSlot           int64  // the most of those for one slot
	halvings             int    // of a slot's range, in reduced-cost fixing
	maxSteps             uint64 // the steps of the index by time of a completion bound
}

var tuning = parameters{
	maxNeighbours:        8,
	maxSettledNeighbours: 12,
	frequent:             6,
	maxCounts:            1 << 18,
	likelyArcs:           10,
	cellsPerSlot:         256,
	pointsPerHold:        8,
	maxPerSlot:           64,
	halvings:             5,
	maxSteps:             512,
}
