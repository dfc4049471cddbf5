package tied

// parameters are the numbers that steer the descent. No proof rests on them.
type parameters struct {
	pointsPerHold int64 // of a usual length
	maxPerSlot    int64 // points of one resource
	pointsPerLink int64

	firstPrice          float64 // of a task, as a part of its prize
	firstPace, lastPace float64 // of the steps, in mean prizes
	pointWeight         float64 // a point's step beside a task's
	blend, squareBlend  float64 // the part of the newest slope in the running averages
	maxMisses           int     // the steps without a gain after which the pace falls
	slowing             float64
	augmentAfter        int // the steps after which the cycles of paths are forbidden
}

var tuning = parameters{
	pointsPerHold: 4, maxPerSlot: 64, pointsPerLink: 16,
	firstPrice: 0.5, firstPace: 0.1, lastPace: 0.0002, pointWeight: 0.3, blend: 0.2, squareBlend: 0.02, maxMisses: 12, slowing: 0.85, augmentAfter: 100,
}
