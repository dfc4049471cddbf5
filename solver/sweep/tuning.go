package sweep

// parameters are the numbers that steer labelling by time. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	firstWidth  int     // the labels that the first search keeps in a bucket
	widening    int     // how many times as many each later one keeps
	slack       int     // how many labels a bucket holds for each that it may keep, since many are dominated
	longWork    int64   // the work from which a search waits for as long as prices alone close much of the gap
	probeTasks  int     // the most tasks for which probes are made
	usable      float64 // the part of the time left that a search counts on
	maxRoom     int64   // the most bytes of labels that are kept for the next search
	probeAfter  int64   // the work of a search from which probes are made; until then, the next may well be a proof
	probeParts  int64   // of the gap, the highest of which a probe takes
	probeGrowth int64   // of the work, from one probe to the next
}

var tuning = parameters{
	firstWidth:  3,
	widening:    4,
	slack:       8,
	longWork:    8_000_000,
	probeTasks:  500,
	usable:      0.9,
	maxRoom:     1 << 20,
	probeAfter:  50_000_000,
	probeParts:  24,
	probeGrowth: 3,
}
