package portfolio

import (
	"context"
	"errors"
	"time"

	"prizecut/internal/portfolio/shared"
)

// A subsolver works on one part in steps, and shares what it finds through its assignment.
type subsolver interface {
	Step(ctx context.Context) error
	// Work counts the steps so far, each of about a nanosecond. It repeats exactly, so that a run on one thread does too.
	Work() int64
}

// A standing is how a subsolver fares beside the others. It changes its share of the work.
type standing int

const (
	usual    standing = iota
	keepsUp           // its bound is about as good as the best, or it still finds better schedules
	leads             // it is the one hope of closing the gap
	stagnant          // it has as good as stopped gaining
)

func standingOf(s subsolver) standing {
	if competitor, ok := s.(interface{ standing() standing }); ok {
		return competitor.standing()
	}
	return usual
}

// weigh returns a share of the work under a standing.
func (s standing) weigh(share float64) float64 {
	switch s {
	case keepsUp:
		return max(share, 1)
	case leads:
		return 4 // about a whole thread of two
	case stagnant:
		return share / 8
	}
	return share
}

// waits reports whether a subsolver needs something from another before it can begin.
func waits(s subsolver) bool {
	dependent, ok := s.(interface{ waits() bool })
	return ok && dependent.waits()
}

// errDone ends a subsolver that has nothing more to give.
var errDone = errors.New("done")

// A job is a subsolver with its claim on the threads.
type job struct {
	subsolver
	role
	part     *part
	credit   *shared.Credit
	complete bool // it can close the part
	relaxed  bool

	accounted bool    // the run knows its credit
	counted   int64   // its work so far
	spent     float64 // where the queue stood when it began, and each step since over its share at the time
	last      float64 // the last step, likewise
}

// due counts a part of the next step too, since that may be several times the last.
func (j *job) due() float64 { return j.spent + 2*j.last }

// count adds the last step: by its work or, where a run need not repeat, by the time that it took.
func (j *job) count(took time.Duration, clocked bool) {
	share, work := standingOf(j.subsolver).weigh(j.share), j.Work()
	if j.last = float64(work-j.counted) / share; clocked {
		j.last = float64(took) / share
	}
	j.spent, j.counted = j.spent+j.last, work
}

// A roster is the jobs of a part. Most parts are closed by their leader before the others are even listed.
type roster struct {
	leader   *job
	unlisted []engine // that have not been asked for their roles
	waiting  []*job   // that have not begun
	active   int      // jobs that have begun and not ended
	pace     float64  // what the leader has spent, from which a new job starts
	starved  bool     // a job that could have closed the part has run out of memory
	provers  int      // jobs that could still close the part
}

// enlist asks the engines for their roles, in order: all of them, or only until one leads.
func (p *part) enlist(all bool) {
	for len(p.unlisted) > 0 && (all || p.leader == nil) {
		e := &p.unlisted[0]
		p.unlisted = p.unlisted[1:]
		target := p.admit(e)
		if target == nil {
			continue
		}
		for _, r := range e.roles(target) {
			a := assignment{p, p.shared.For(e.name)}
			j := &job{role: r, part: p, credit: a.shared.Credit(), complete: e.complete && target == p, relaxed: target != p}
			if j.relaxed {
				j.subsolver = newRelaxedSearch(r.start, target, a)
			} else {
				j.subsolver = r.start(a)
			}
			if j.complete {
				p.provers++
			}
			if r.leads && p.leader == nil {
				p.leader = j
			}
			p.waiting = append(p.waiting, j)
		}
	}
}
