package local

// parameters are the numbers that steer insertion and annealing. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	hottest       float64 // the first temperature, as a part of the mean prize
	maxCandidates int     // the tasks that are offered for each gap of a neighbourhood, besides those taken out
	coldest       float64 // the last
	timeWorth     float64 // the part of its mean yield that saved time counts for, which crosses plateaus of equal prize
	usualSetup    float64 // the part of a mean load that setups take where those three fit best
	usualDoubt    float64 // the mean prize of the tasks left out, as a part of that of all, from which the full heat fits
	leastStake    float64 // the least part of the full heat
	ampleWork     float64 // the work for each scheduled task that is enough to repair what the full heat does
	shortRun      int     // the most tasks that are removed in a row, as a rule
	longRun       int     // and one time in ten
	maxRuns       int     // how many more such runs a move removes
	forcing       float64 // the chance that a move inserts its seed first, whatever its worth
	guiding       float64 // the chance that the seed is a slot of the relaxation
	maxWeight     float64 // of each of an insertion's weights; each move draws its own
	noise         float64 // on a candidate's worth, so that no two moves are alike
	blink         float64 // the chance that a candidate goes last, whatever its worth
	crowd         int     // the most slots that are tried in one region
	wideWindow    float64 // the mean loads from which a window is only looked at in the regions
	patience      int     // the tasks in a row that may fail to displace another; later ones are poorer, and find less room
	maxDisplaced  int     // the tasks that are tried for that in one window
}

var tuning = parameters{
	hottest:       0.25,
	maxCandidates: 40,
	coldest:       0.03,
	timeWorth:     0.3,
	usualSetup:    1.0 / 6,
	usualDoubt:    0.8,
	leastStake:    0.1,
	ampleWork:     1e6,
	shortRun:      3,
	longRun:       10,
	maxRuns:       3,
	forcing:       0.3,
	guiding:       0.7,
	maxWeight:     0.3,
	noise:         0.5,
	blink:         0.1,
	crowd:         150,
	wideWindow:    60,
	patience:      4,
	maxDisplaced:  8,
}
