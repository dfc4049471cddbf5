package branchprice

// parameters are the numbers that steer branch and price. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	quickMaster   int     // the tasks up to which the master is solved in milliseconds
	maxMaster     int     // the tasks beyond which there is no master
	patience      int64   // the work for a question to the scheduler, while a branch can still make it easier
	fractional    float64 // how far from whole a share must be to be worth a branch
	overuse       float64 // the use of a resource from which the master gets a row for it
	smoothing     float64 // the weight of the best prices beside the master's
	pathsPerStep  int     // the columns that one pricing takes from each block
	tailOff       float64 // the part of the gap that is not worth more columns
	columnsPerRow int     // how many columns the master keeps
	shortPath     int     // the tasks for each block below which exact prices are cheap

	volumeParameters
	bundleParameters
	auctionParameters
}

type volumeParameters struct {
	blend       float64 // the weight of new slopes in the volume algorithm's direction
	firstPace   float64 // its first step, as a part of the mean prize
	overshoot   float64 // that step is at most this many times what would close the gap
	meanBlend   float64 // the weight of a trial in the mean of the prices
	slowing     float64 // what the pace is multiplied by after maxMisses steps without a gain
	maxMisses   int     // see slowing
	pointWeight float64 // the step of a resource's price, as a task meets many of those and one price of its own
	rough       float64 // the tolerance of the volume algorithm's estimates
	boundEvery  int     // its steps between two true bounds
	checkEvery  int     // its first steps between two looks at the progress
	leastGain   float64 // the part of the gap that must close between those
}

type bundleParameters struct {
	nearGap      float64 // the gap, as a part of the incumbent, from which the bundle method takes over
	fine         float64 // the tolerance of its estimates
	centreEvery  int     // its steps between two bounds at the centre
	augmentEvery int     // its steps between two looks at the cycles of the fractional solution
	calm         float64 // the part of the gap that a step may hope for, for those cycles to be worth forbidding
	fading       float64 // the part of the gap that a forbidden path loses at each bound
	checkSteps   int     // its steps between two looks at the progress
	leastClosing float64 // the part of the gap that must close between those
}

type auctionParameters struct {
	firstTension float64 // an auction's first surcharge, as a part of the mean prize
	firstGrowth  float64 // how fast that grows in the first auction; each later one is slower, and so better
	maxAuctions  int     // how many there are
	priceStep    float64 // the step of a task's price in an auction, over the growth and the surcharge
}

var tuning = parameters{
	quickMaster:   400,
	maxMaster:     2000,
	patience:      1_000_000,
	fractional:    0.01,
	overuse:       1.02,
	smoothing:     0.8,
	pathsPerStep:  5,
	tailOff:       0.1,
	columnsPerRow: 4,
	shortPath:     16,
	volumeParameters: volumeParameters{
		blend:       0.3,
		firstPace:   0.1,
		overshoot:   2,
		meanBlend:   0.15,
		slowing:     0.8,
		maxMisses:   6,
		pointWeight: 0.3,
		rough:       0.002,
		boundEvery:  20,
		checkEvery:  40,
		leastGain:   0.03,
	},
	bundleParameters: bundleParameters{
		nearGap:      0.03,
		fine:         0.0005,
		centreEvery:  6,
		augmentEvery: 5,
		calm:         0.3,
		fading:       0.1,
		checkSteps:   150,
		leastClosing: 0.01,
	},
	auctionParameters: auctionParameters{
		firstTension: 0.005,
		firstGrowth:  0.04,
		maxAuctions:  4,
		priceStep:    15,
	},
}
