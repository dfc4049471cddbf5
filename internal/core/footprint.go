package core

import "prizecut/problem"

// Footprint estimates the bytes that compiling an instance and setting up the engines take, before any search.
func Footprint(source *problem.Instance) int64 {
	const perSlot, perTerm, matrices = 500, 64, 4
	w, followed, quotas := newWays(new(Instance), source), followedClosely(source), source.Quotas(nil)
	var bytes, runs float64
	for i := range source.Tasks {
		t := &source.Tasks[i]
		var period int64
		terms, own := len(t.Needs)+len(t.Resources), 1
		for k := range quotas.LimitsOn(t) {
			if terms++; source.Limits[k].Every > 0 && (period == 0 || source.Limits[k].Every < period) {
				period = source.Limits[k].Every
			}
		}
		if t.Visits != nil {
			lengths := chainLengths(t, followed[t.ID])
			own = len(lengths) * (lengths[0] + lengths[len(lengths)-1]) / 2
		}
		if t.Pieces() > 1 {
			own = t.Pieces() + 1
		}
		bytes, runs = bytes+float64(own)*float64(w.count(t, period))*float64(perSlot+perTerm*terms), runs+float64(own)
	}
	if needsFlex(source) {
		bytes, runs = 2*bytes, float64(len(source.Setups))
	}
	if source.Setups != nil {
		bytes += matrices * 8 * runs * runs
	}
	return int64(min(bytes, NoMax))
}
