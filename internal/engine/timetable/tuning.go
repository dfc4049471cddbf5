package timetable

// parameters are the numbers that steer the search. No proof rests on them.
type parameters struct {
	firstHeat, lastHeat float64 // of a run, in mean prizes
	debtCost            float64 // of a task that a plan lacks, in mean prizes

	margin     float64 // the most that is cleared on each side of the seed, in its durations
	afar       float64 // the chance that a task anywhere is removed too
	spread     float64 // the chance that a removal takes the tasks that are tied to it
	maxRemoved int
	maxShared  int // the most that are removed from a line with room for several
	maxSlid    int // the most neighbours that slide on each side

	cellsPerSlot int // about how many cells of the calendar a slot is in, at most
	maxListed    int // about how many slots of one cell are tried

	seedFirst float64 // the chance that the seed is inserted before the others
	noise     float64 // the most by which chance raises a rank, as a part of it
	turn      float64 // the chance that a task goes to the other end of its room than the rest

	shortening float64 // the chance that a neighbour is cut short as it slides
	splitting  float64 // the chance that pieces are tried for a task that fits whole
	blur       float64 // the most by which chance raises the gain of a spot, in mean prizes
}

var tuning = parameters{
	firstHeat: 0.15, lastHeat: 0.01, debtCost: 20,
	margin: 2, afar: 0.1, spread: 0.6, maxRemoved: 12, maxShared: 6, maxSlid: 3,
	cellsPerSlot: 16, maxListed: 40,
	seedFirst: 0.5, noise: 2, turn: 0.15,
	shortening: 0.33, splitting: 0.1, blur: 0.02,
}
