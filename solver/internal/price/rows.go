package price

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/util/whole"
)

// rows are all that ties the machines' paths to each other, each as: sum <= limit. The first are the jobs', which run
// at most once. They are laid out once for a model, so that prices hold for all its narrowed forms.
type rows struct {
	limits             []float64
	highest            []float64 // price: the rate of a soft row
	weights            []float64 // of a step of the price: about one over the sum of the squares of the row's terms
	roots              []float64 // of those
	sizes              []float64 // of the cell of each row of a profile
	arrays             []bool    // an array holds each lane
	untimed            int       // how many come before those of the profiles
	levels             []level
	tracked, keptLinks []bool // labels keep each row, and each link, exactly

	ofRow       []int32    // for each of the model's; like machines share one
	profiles    []timeRows // for each resource, and then for each lane that an array holds
	stocks      [][]timeRows
	firstOfLink []int32
	instants    [][]instant // of each job

	// Where paths keep the resources: the prices that those had before, and the least value of a plan that matters.
	former []float64
	target func() int64
}

// timeRows has a row for each cell of time, from one bound to the next.
type timeRows struct {
	first  int32
	bounds []int64
	cells  ruler
}

func newTimeRows(first int, bounds []int64) timeRows {
	return timeRows{int32(first), bounds, newRuler(bounds[:max(len(bounds)-1, 1)])}
}

// at returns the row of a time, or the nearest.
func (t *timeRows) at(time int64) int32 { return t.first + t.cells.find(time) }

// A level is that of a stock at the end of a cell, from 0 to most. It comes off that cell's row, and adds to the next.
type level struct {
	row  int32
	last bool
	most float64
}

// gain returns what a unit of the level earns under some prices, if anything.
func (l level) gain(prices []float64) float64 {
	if l.last {
		return prices[l.row]
	}
	return max(prices[l.row]-prices[l.row+1], 0)
}

// An instant gives a job a term in a link's row if it starts or ends by some time, or else if it does so after that.
type instant struct {
	row        int32
	time       int64
	end, after bool
	weight     float64
}

func (r *rows) add(limit, highest, weight float64) int32 {
	r.limits, r.highest, r.weights = append(r.limits, limit), append(r.highest, highest), append(r.weights, weight)
	r.roots, r.sizes = append(r.roots, math.Sqrt(weight)), append(r.sizes, 0)
	return int32(len(r.limits) - 1)
}

// newRows lays out those of the profiles last. For a market these are few, and each lane has one.
func newRows(m *model.Model, forMarket bool) *rows {
	r := &rows{ofRow: make([]int32, len(m.Rows)), instants: make([][]instant, len(m.Jobs))}
	for range m.Jobs {
		r.add(1, math.Inf(1), 1)
	}
	r.addLimits(m)
	r.profiles, r.arrays = make([]timeRows, len(m.Resources)+len(m.Lanes)), make([]bool, len(m.Lanes))
	for i := range m.Slots {
		for _, seat := range m.Slots[i].With {
			r.arrays[seat.Lane] = true
		}
	}
	for lane := range m.Lanes {
		r.stocks = append(r.stocks, nil)
		for stock := range m.Lanes[lane].Stocks {
			r.stocks[lane] = append(r.stocks[lane], r.addStock(m, lane, stock))
		}
	}
	r.firstOfLink = []int32{int32(len(r.limits))}
	for k := range m.Links {
		r.addLink(m, &m.Links[k])
		r.firstOfLink = append(r.firstOfLink, int32(len(r.limits)))
	}
	r.untimed = len(r.limits)
	r.addProfiles(m, forMarket)
	r.track(m)
	return r
}

func (r *rows) addLimits(m *model.Model) {
	squares, lastJob := make([]float64, len(m.Rows)), slices.Repeat([]int{none}, len(m.Rows))
	for i := range m.Slots {
		s := &m.Slots[i]
		for _, t := range s.Terms {
			if size := float64(max(t.Weight, -t.Weight, t.At(s.Extra), -t.At(s.Extra))); lastJob[t.Index] != s.Job {
				squares[t.Index], lastJob[t.Index] = squares[t.Index]+size*size, s.Job
			}
		}
	}
	for k, row := range m.Rows {
		if row.Copies == 0 {
			r.ofRow[k] = r.ofRow[k-1]
			r.limits[r.ofRow[k]] += float64(row.Max)
			continue
		}
		highest := math.Inf(1)
		if row.Rate > 0 {
			highest = float64(row.Rate)
		}
		r.ofRow[k] = r.add(float64(row.Max), highest, 2/max(squares[k], 1))
	}
}

// holdsOf returns those of a slot, and one for each lane that it holds and that has a profile.
func (r *rows) holdsOf(m *model.Model, s *model.Slot) []model.Hold {
	holds := slices.Clip(s.Holds)
	for seat := range s.Seats {
		if index := len(m.Resources) + seat.Lane; r.profiles[index].bounds != nil {
			holds = append(holds, model.Hold{Resource: index, Amount: 1})
		}
	}
	return holds
}

// addProfiles gives each resource a row for each cell: the time for which it is held there is at most its capacity's.
func (r *rows) addProfiles(m *model.Model, forMarket bool) {
	for lane := range m.Lanes {
		if forMarket || r.arrays[lane] {
			r.profiles[len(m.Resources)+lane].bounds = []int64{}
		}
	}
	type use struct{ from, to, length, amount int64 }
	uses := make([][]use, len(r.profiles))
	for i := range m.Slots {
		s := &m.Slots[i]
		for _, h := range r.holdsOf(m, s) {
			length := h.Before + s.Duration + s.Extra/2 + h.After
			uses[h.Resource] = append(uses[h.Resource],
				use{s.Release - h.Before, s.Deadline + h.After, length, h.Amount})
		}
	}
	var count float64 // of the holds that could follow each other, on all resources
	for _, own := range uses {
		first, last, length := never, -never, 1.0
		for _, u := range own {
			first, last, length = min(first, u.from), max(last, u.to), length+float64(u.length)/float64(len(own))
		}
		count += min(float64(max(last-first, 0))/length, 8*float64(len(own)))
	}
	for index, own := range uses {
		if len(own) == 0 {
			continue
		}
		var resource *model.Resource
		cells := min(tuning.cellsPerHold, max(tuning.maxCells/count, tuning.marketCells))
		if lane := index - len(m.Resources); lane < 0 {
			resource = &m.Resources[index]
		} else {
			resource = &model.Resource{Capacity: int64(m.Lanes[lane].Count)}
		}
		if forMarket && index < len(m.Resources) {
			cells = tuning.marketCells
		} else if forMarket {
			cells = 1
		}
		var length, amount, slack float64 // their means
		var bounds []int64
		for _, u := range own {
			share := 1 / float64(len(own))
			length, amount = length+float64(u.length)*share, amount+float64(u.amount)*share
			slack, bounds = slack+float64(u.to-u.from-u.length)*share, append(bounds, u.from, u.to)
		}
		width, covered := max(int64(length/cells)/m.Grain, 1)*m.Grain, -never
		slices.SortFunc(own, func(a, b use) int { return cmp.Compare(a.from, b.from) })
		for _, u := range own {
			if u.to-u.from == u.length {
				continue
			}
			step := width << max(math.Ilogb(float64(u.to-u.from+1)/(16*cells*float64(width))), 0)
			for time := whole.CeilDiv(max(u.from, covered), step) * step; time < u.to; time += step {
				bounds = append(bounds, time)
			}
			if step == width {
				covered = max(covered, u.to)
			}
		}
		bounds = thinned(bounds, min(width/2, int64(slack/4)))
		for _, level := range resource.Levels {
			if bounds[0] < level.Time && level.Time < bounds[len(bounds)-1] {
				bounds = slices.Insert(bounds, len(bounds)-1, level.Time)
			}
		}
		bounds = thinned(bounds, 0)
		r.profiles[index] = newTimeRows(len(r.limits), bounds)
		for k := 0; k == 0 || k < len(bounds)-1; k++ {
			capacity, _ := resource.LevelAt(bounds[k])
			size := float64(bounds[min(k+1, len(bounds)-1)] - bounds[k])
			row := r.add(size*float64(capacity), math.Inf(1),
				1/(amount*float64(resource.Capacity)*max(size, 1)*max(length, size, 1)))
			r.sizes[row] = size
		}
	}
}

// thinned sorts times, and keeps the first, the last and those that are more than some distance after the one before.
func thinned(times []int64, distance int64) []int64 {
	slices.Sort(times)
	kept, last := times[:1], times[len(times)-1]
	for _, time := range times {
		if previous := kept[len(kept)-1]; time > previous+distance || time == last && time > previous {
			kept = append(kept, time)
		}
	}
	return kept
}

// addStock adds for each cell: the level before + the amounts of the runs that start in it - the level after <= what
// drains there. That holds because a level which stops at 0 is only the higher for it.
func (r *rows) addStock(m *model.Model, lane, index int) timeRows {
	l, stock := &m.Lanes[lane], &m.Lanes[lane].Stocks[index]
	bounds, squares, runs := []int64{0, m.Span + 1}, 0.0, 0.0
	var releases []int64
	for i := range m.Slots {
		s := &m.Slots[i]
		for _, t := range s.On(lane).Changes {
			if s.On(lane).Lane != lane || t.Index != index {
				continue
			}
			if min(t.Weight, t.At(s.Extra)) < 0 {
				bounds = append(bounds, s.Release+s.Warmup, s.Latest+s.Warmup+1)
			}
			releases, squares, runs =
				append(releases, s.Release+s.Warmup), squares+float64(t.Weight)*float64(t.Weight), runs+1
		}
	}
	const runsPerCell = 4
	slices.Sort(releases)
	for k := 0; k < len(releases) && stock.Drains(); k += runsPerCell {
		bounds = append(bounds, releases[k])
	}
	t, count := newTimeRows(len(r.limits), thinned(bounds, 0)), float64(l.Count)
	weight := 1 / max(squares/max(runs, 1)*runsPerCell, float64(stock.Max)*float64(stock.Max)*count/4, 1)
	for k := range len(t.bounds) - 1 {
		limit := stock.Drained(t.bounds[k+1]) - stock.Drained(t.bounds[k])
		if k == 0 {
			limit -= max(stock.Mark-stock.Drained(0), 0)
		}
		row := r.add(count*float64(limit), math.Inf(1), weight)
		r.levels = append(r.levels,
			level{row, k == len(t.bounds)-2, count * float64(max(stock.Max, stock.Mark-stock.Drained(0)))})
	}
	return t
}

func (r *rows) addLink(m *model.Model, l *model.Link) {
	from, to := m.Extent(l.From), m.Extent(l.To)
	if from.First > from.Last || to.First > to.Last {
		return
	}
	r.addOrder(m, moment{l.From, true, from.FirstEnd, from.LastEnd}, moment{l.To, false, to.First, to.Last}, l.Min)
	if l.Max < model.Never && l.Unless == none {
		r.addOrder(m, moment{l.To, false, to.First, to.Last}, moment{l.From, true, from.FirstEnd, from.LastEnd}, -l.Max)
	}
}

// A moment is the start or the end of a job.
type moment struct {
	job         int
	end         bool
	first, last int64
}

// addOrder keeps b at least a lag after a. At some times t: if b is by t, a is not after t - lag.
func (r *rows) addOrder(m *model.Model, a, b moment, lag int64) {
	first, last := max(b.first, a.first+lag-1), min(b.last, a.last+lag-1)
	if first > last {
		return
	}
	step := m.Grain << max(math.Ilogb(float64((last-first)/m.Grain+1)/tuning.rowsPerLink)+1, 0)
	for t := min(whole.CeilDiv(first, step)*step, last); t <= last; t += step {
		row := r.add(0, math.Inf(1), 1/tuning.rowsPerLink)
		early, late := instant{row, t, b.end, false, 1}, instant{row, t - lag, a.end, true, 1}
		switch {
		case m.Implies(b.job, a.job): // then a is by t - lag
			late.after, late.weight = false, -1
		case m.Implies(a.job, b.job):
			early.after, early.weight = true, -1
		default:
			r.limits[row] = 1
		}
		r.instants[a.job], r.instants[b.job] = append(r.instants[a.job], late), append(r.instants[b.job], early)
	}
}
