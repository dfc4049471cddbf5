package lagrange

// parameters are the numbers that steer the subgradient method. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	firstPatience int     // the steps without a gain after which the pace falls
	maxPatience   int     // a descent that stalls may have cooled too soon, so the next is more patient, up to this
	patientWork   int64   // but only if it may do so much work, since a shorter proof would not repay it
	blend         float64 // the weight of new slopes in the direction
}

var tuning = parameters{
	firstPatience: 6,
	maxPatience:   400,
	patientWork:   1_000_000,
	blend:         0.3,
}
