package sweep

import "time"

// A hurry narrows a pass that can no longer be a proof, so that it ends by a deadline. An unfinished pass shows
// neither a schedule nor a bound.
type hurry struct {
	began, deadline time.Time
	widths          int // summed over the buckets so far
}

// width returns the most, up to a limit, that so many more buckets can have at the pace so far.
func (h *hurry) width(now time.Time, buckets, limit int) int {
	pace := float64(h.widths) / float64(max(now.Sub(h.began), 1))
	return int(max(min(tuning.usable*pace*float64(h.deadline.Sub(now))/float64(buckets), float64(limit)), 1))
}
