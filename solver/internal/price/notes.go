package price

import "slices"

// A note is something that a state's runs ask of later ones. A lower value asks less.
type note struct {
	key   int32 // a kind, and an index of that kind
	value int64
}

// The kinds of note.
const (
	rowSum    = iota << 27 // of a row that is still open; without a note it is 0
	stockMark              // of the machine
	// when the next run that holds a resource can start at the latest; likewise for a job, by its links
	heldUntil
	linkedAt
	farSetup // the clock after a run of some family, whose setups reach past its neighbour
	aimedAt  // the end of the last node with pointing
	kindMask = 7 << 27
)

// mayHelp reports whether a state can be better off with the note than without any. A first run with pointing may have
// to wait longer than one after another.
func (n note) mayHelp() bool {
	return n.key&kindMask == rowSum && n.value < 0 || n.key&kindMask == aimedAt
}

func find(notes []note, key int32) (at int, found bool) {
	for at < len(notes) && notes[at].key < key {
		at++
	}
	return at, at < len(notes) && notes[at].key == key
}

// noteOf returns the value of a note of the state that is being made, which it adds with some value if it is new.
func (s *sweep) noteOf(key int32, value int64) *int64 {
	at, found := find(s.notes, key)
	if !found {
		s.notes = slices.Insert(s.notes, at, note{key, value})
	}
	return &s.notes[at].value
}

// asksLess reports whether some notes ask no more than those of a state at some time.
func (s *sweep) asksLess(own, other []note, time int64) bool {
	k := 0
	for _, n := range own {
		for ; k < len(other) && other[k].key < n.key; k++ {
			if other[k].mayHelp() {
				return false
			}
		}
		least := -never
		switch kind := n.key & kindMask; {
		case k < len(other) && other[k].key == n.key:
			least = other[k].value
			k++
		case kind == rowSum:
			least = 0
		case kind == heldUntil || kind == linkedAt:
			least = time
		}
		if n.value > least {
			return false
		}
	}
	return !slices.ContainsFunc(other[k:], note.mayHelp)
}
