package routes

// parameters are the numbers that steer the search. No proof rests on them.
type parameters struct {
	maxTasks       int // for each machine, since a change retimes its whole route
	searched, near int // the tasks on each side among which the nearest are sought, and how many of those are kept
	usualRank      int // of the neighbour whose setup is taken for the usual one

	firstHeat, lastHeat float64 // of a run, in stakes
	timeWorth           float64 // the part of its mean yield that saved time counts for

	maxStrings, maxString int // how many a move removes, and their length
	maxOuts, outsEach     int // the tasks that are out and are tried: near the seed, and near each one removed

	noise          float64 // the most by which chance raises a rank, as a part of it
	blink          float64 // the chance that a place is passed over
	forcing        float64 // the chance that the seed is inserted first, whatever it gains
	maxDelayWeight float64 // of the time by which an insertion delays the next stop
}

var tuning = parameters{
	maxTasks: 1000, searched: 200, near: 50, usualRank: 4,
	firstHeat: 0.8, lastHeat: 0.04, timeWorth: 0.12,
	maxStrings: 3, maxString: 15, maxOuts: 10, outsEach: 2,
	noise: 2, blink: 0.02, forcing: 0.2, maxDelayWeight: 0.5,
}
