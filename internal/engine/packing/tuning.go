package packing

// parameters are the numbers that steer bin completion. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	maxTasks    int   // more tasks leave local search so many ways to pack them that it needs no help
	maxFailures int   // how many failed states are remembered: some tens of megabytes
	maxParts    int64 // the finest division of a shift that the bound tries
}

var tuning = parameters{
	maxTasks:    256,
	maxFailures: 1 << 18,
	maxParts:    24,
}
