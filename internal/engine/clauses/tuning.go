package clauses

// parameters are the numbers that steer clause learning. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	maxLaps       int64   // how many times a task may be longer in leeway than in duration
	lookEvery     int64   // the pushes between two looks for a cycle, under ties
	maxEntries    int     // from which on one round of conclusions is given up
	maxPairs      int     // how many pairs of slots get their orders before any conflict, under ties
	priceEvery    int     // the decisions between two solves of the master; one costs as much as twenty, and its row lasts
	rootRounds    int     // the rounds of separation at the root
	separateEvery int     // the solves between two rounds below the root
	keptRows      int     // how many rows from those solves are kept
	decay         float64 // what all activity is multiplied by at each conflict
	glue          int     // nogoods that span at most so many levels are always kept
	maxDepth      int     // how deep the reasons of a fact are followed to drop it from a nogood
	timeBump      float64 // what a slot's times add to its activity
	restartAfter  int     // the conflicts between two restarts, times Luby's sequence
	purgeAfter    int     // the conflicts between two purges of the nogoods
	imitateEvery  int     // the restarts after which a model's choices follow the incumbent again
}

var tuning = parameters{
	maxLaps:       2000,
	lookEvery:     61,
	maxEntries:    1 << 21,
	maxPairs:      20_000,
	priceEvery:    25,
	rootRounds:    20,
	separateEvery: 10,
	keptRows:      16,
	decay:         0.93,
	glue:          2,
	maxDepth:      16,
	timeBump:      0.3,
	restartAfter:  50,
	purgeAfter:    2000,
	imitateEvery:  8,
}
