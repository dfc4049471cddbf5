package bundle

// parameters are the numbers that steer the bundle method. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	firstAim  float64 // the part of the gap that the first step should close
	widening  float64 // what the reach is multiplied by after a trial with a good gain
	narrowing float64 // and after maxMisses trials without a gain, of which the last lost more than its hope
	maxMisses int     // see narrowing
	leastGain float64 // the part of its hope that a trial must gain to become the centre
	goodGain  float64 // the part that is good; at a half, the reach stays far too short for a long descent
	maxIdle   int     // the proposals after which a column without a share is dropped
	maxRounds int     // of trading, for one proposal
	trades    int     // of each column in a round
	accuracy  float64 // the part of the hope by which the shares may fall short of the best columns
}

var tuning = parameters{
	firstAim:  0.5,
	widening:  1.2,
	narrowing: 0.7,
	maxMisses: 5,
	leastGain: 0.05,
	goodGain:  0.25,
	maxIdle:   30,
	maxRounds: 60,
	trades:    4,
	accuracy:  0.1,
}
