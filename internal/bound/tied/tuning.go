package tied

// parameters are the numbers that steer the descent. No proof rests on them.
type parameters struct {
	pointsPerHold int64 // of a usual length
	maxPerSlot    int64 // points of one resource
	pointsPerLink int64

	cellLength             float64 // the least, in mean durations
	cellsPerSlot, maxCells float64
	maxCellSteps           int

	cellPace, lastCellPace float64 // of the steps in the cells' prices, in prizes
	pathPace, lastPace     float64 // of those of the paths
	pointWeight            float64 // a point's step beside a task's
	blend, squareBlend     float64 // the part of the newest slope in the running averages
	maxMisses              int     // the steps without a gain after which the pace falls
	slowing                float64
	augmentAfter           int // the steps after which the cycles of paths are forbidden

	maxGridCells                 float64 // of all slots
	gridPace                     float64
	gridAugmentAfter, gridMisses int
	steepenEvery                 int // steps
	usedPerTask                  int // the stops that are kept to guide a search
	roughSteps                   int
	roughStarts                  int64   // the most of one slot
	sampled                      int     // the slots on each side whose setups show the usual one
	usualSetup                   float64 // the part of those that are shorter
	stretchesPerHold             int64   // of a usual length
}

var tuning = parameters{
	pointsPerHold: 4, maxPerSlot: 64, pointsPerLink: 16,
	cellLength: 0.3, cellsPerSlot: 16, maxCells: 400_000, maxCellSteps: 300,
	cellPace: 0.1, lastCellPace: 0.005, pathPace: 0.02, lastPace: 0.0002, pointWeight: 0.3, blend: 0.1, squareBlend: 0.02, maxMisses: 12, slowing: 0.85, augmentAfter: 100,
	maxGridCells: 4e6, gridPace: 0.01, gridAugmentAfter: 10, gridMisses: 5, steepenEvery: 64, usedPerTask: 4, roughSteps: 200, roughStarts: 16, sampled: 100, usualSetup: 0.12, stretchesPerHold: 6,
}
