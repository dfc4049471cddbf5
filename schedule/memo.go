package schedule

// A memo remembers failed states. A state is the set of open jobs with their earliest starts;
// it fails too when a failed state has the same set and no later start.
type memo struct {
	heads []int32 // for each bucket, 1 + the offset of its newest record
	// A record is its bucket, the previous head of that bucket, and for each job its earliest
	// start or placedMark.
	records []int64
	width   int
}

const (
	placedMark  = -1
	fewBuckets  = 1 << 8
	manyBuckets = 1 << 18
	maxRecords  = 1 << 22 // words: 32 MB, after which the memo starts afresh
)

func (m *memo) reset() {
	for at := 0; at < len(m.records); at += m.width {
		m.heads[m.records[at]] = 0
	}
	m.records = m.records[:0]
}

func (m *memo) bucket(jobs []job) int {
	hash := uint64(0)
	for i := range jobs {
		if jobs[i].placed {
			hash = (hash + uint64(i) + 1) * 0x9e3779b97f4a7c15
		}
	}
	return int(hash>>40) & (len(m.heads) - 1)
}

func (m *memo) add(jobs []job) {
	switch {
	case m.heads == nil:
		m.heads = make([]int32, fewBuckets)
	case len(m.heads) == fewBuckets && len(m.records) > 4*fewBuckets*m.width:
		m.heads, m.records = make([]int32, manyBuckets), m.records[:0]
	case len(m.records) > maxRecords:
		m.reset()
	}
	m.width = 2 + len(jobs)
	bucket, at := m.bucket(jobs), len(m.records)
	m.records = append(m.records, int64(bucket), int64(m.heads[bucket]))
	m.heads[bucket] = int32(at + 1)
	for i := range jobs {
		if jobs[i].placed {
			m.records = append(m.records, placedMark)
		} else {
			m.records = append(m.records, jobs[i].earliest)
		}
	}
}

func (m *memo) covers(jobs []job) bool {
	if len(m.records) == 0 {
		return false
	}
records:
	for at := int(m.heads[m.bucket(jobs)]); at > 0; at = int(m.records[at]) {
		for i, earliest := range m.records[at+1 : at+1+len(jobs)] {
			if jobs[i].placed != (earliest == placedMark) || earliest > jobs[i].earliest {
				continue records
			}
		}
		return true
	}
	return false
}
