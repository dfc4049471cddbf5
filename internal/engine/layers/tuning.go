package layers

// parameters are the numbers that steer labelling by layer. No proof rests on them.
// Work is counted in steps of about a nanosecond.
type parameters struct {
	maxTracks   int     // how many tracks can be filled side by side before labels seldom meet
	worthwhile  float64 // the part of the gap that a completion bound must close for the labels to be bounded anew
	slack       int     // how many labels a pile holds for each that it may keep, since many are dominated
	maxTries    int     // how many labels one is compared with
	levelsInGap float64 // into how many levels the cache of followers divides the gap
	cacheWords  int     // the size of that cache
}

var tuning = parameters{
	maxTracks:   8,
	worthwhile:  0.02,
	slack:       4,
	maxTries:    16,
	levelsInGap: 4,
	cacheWords:  1 << 17,
}
