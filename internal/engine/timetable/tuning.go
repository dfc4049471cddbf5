package timetable

// parameters are the numbers that steer the search. No proof rests on them.
type parameters struct {
	firstHeat, lastHeat float64 // of a run, in mean prizes
	debtCost            float64 // of a task that a plan lacks, in mean prizes

	wardSlack, wardEnds float64 // the part of its sum that a favoured floor may lose, and the part of a run for which that holds

	margin        float64 // the most that is cleared on each side of the seed, in its durations
	trimmedMargin float64 // the same where runs may be cut short, which makes room by itself
	afar          float64 // the chance that a task anywhere is removed too
	spread        float64 // the chance that a removal takes the tasks that are tied to it
	maxRemoved    int
	maxShared     int // the most that are removed from a line with room for several
	maxSlid       int // the most neighbours that slide on each side

	cellsPerSlot int // about how many cells of the calendar a slot is in, at most
	maxCells     int // that are looked at for one stretch
	maxListed    int // about how many slots of one cell are tried

	seedFirst float64 // the chance that the seed is inserted before the others
	noise     float64 // the most by which chance raises a rank, as a part of it
	turn      float64 // the chance that a task goes to the other end of its room than the rest

	guiding    float64 // the chance that the seed is a slot of the relaxation
	moving     float64 // the chance that one is taken whose task runs elsewhere
	maxChained int
	trimming   float64 // the chance that a run in the way is cut short, if it can be, and not removed
	shortening float64 // the chance that a neighbour is cut short as it slides
	flexReach  reach   // under varying rules; elsewhere such moves cost more than they gain
	splitting  float64 // the chance that pieces are tried for a task that fits whole
	blur       float64 // the most by which chance raises the gain of a spot, in mean prizes
}

// A reach says how far a move goes beyond the room of its seed.
type reach struct {
	chaining float64 // the chance, again and again, that room is made for a removed task
	parting  float64 // the chance that the neighbours on a resource slide too
	minSlid  int     // the fewest neighbours that slide on each side
	redraws  int     // how often a seed whose task runs is drawn again
}

var tuning = parameters{
	firstHeat: 0.25, lastHeat: 0.015, debtCost: 20, wardSlack: 0.03, wardEnds: 0.7,
	margin: 2, trimmedMargin: 0.3, afar: 0.1, spread: 0.6, maxRemoved: 12, maxShared: 6, maxSlid: 3,
	cellsPerSlot: 16, maxCells: 6, maxListed: 60,
	seedFirst: 0.5, noise: 2, turn: 0.15,
	guiding: 0.7, moving: 0.5, maxChained: 2, trimming: 0.6, shortening: 0.33, splitting: 0.1, blur: 0.02,
	flexReach: reach{chaining: 0.2, parting: 0.8, minSlid: 1, redraws: 1},
}
