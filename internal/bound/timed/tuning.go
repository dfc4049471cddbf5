package timed

// parameters are the numbers that steer the paths. No proof rests on them.
type parameters struct {
	maxArcs    int // from families to groups, on all lanes
	maxEntries int // of a list; further ones are merged into the last
	maxNear    int // the tasks that one node remembers
	maxCycle   int // the most stops between two of one task that are taught to remember it
}

var tuning = parameters{maxArcs: 10_000_000, maxEntries: 6, maxNear: 12, maxCycle: 6}
