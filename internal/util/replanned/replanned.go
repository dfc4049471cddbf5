// Package replanned holds what planning again adds to a window. No file can state it.
package replanned

// A Window is one that was made from a window of the user's.
type Window struct {
	Release int64 // of the user's window, from which a setup may begin
	Bonus   int64 // for each run in it
	Pinned  bool  // a run must fill it
}
