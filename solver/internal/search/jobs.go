package search

import "prizecut/internal/util/queue"

// A jobSet adds, removes and draws a member in constant time.
type jobSet struct {
	members []int
	places  []int32 // one more than each member's
}

func newJobSet(jobs int) jobSet { return jobSet{places: make([]int32, jobs)} }

func (s *jobSet) has(job int) bool { return s.places[job] != 0 }

func (s *jobSet) add(job int) {
	if !s.has(job) {
		s.members = append(s.members, job)
		s.places[job] = int32(len(s.members))
	}
}

func (s *jobSet) set(job int, member bool) {
	if member {
		s.add(job)
	} else if s.has(job) {
		last := s.members[len(s.members)-1]
		s.members[s.places[job]-1], s.places[last] = last, s.places[job]
		s.members, s.places[job] = s.members[:len(s.members)-1], 0
	}
}

func (s *jobSet) clear() {
	for _, job := range s.members {
		s.places[job] = 0
	}
	s.members = s.members[:0]
}

// A jobQueue holds each job at most once.
type jobQueue struct {
	queue.Queue[int]
	member []bool
}

func newJobQueue(jobs int) jobQueue { return jobQueue{member: make([]bool, jobs)} }

func (q *jobQueue) add(job int, key int64) {
	if !q.member[job] {
		q.member[job] = true
		q.Push(key, job)
	}
}

func (q *jobQueue) pop() int {
	_, job := q.Pop()
	q.member[job] = false
	return job
}

func (q *jobQueue) clear() {
	for q.Len() > 0 {
		q.pop()
	}
}
