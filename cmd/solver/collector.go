package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneCollector fits the garbage collector to solves within a memory limit.
func tuneCollector(limit int64) {
	// Near the limit, it runs rather than let garbage take the process past it.
	debug.SetMemoryLimit(max(limit*9/10, 256<<20))
	if os.Getenv("GOGC") == "" {
		allowGarbage(32 << 20)
	}
}

// allowGarbage lets so many bytes pile up between any two collections. Most solves keep only a few
// megabytes, and would otherwise lose a tenth of their time to one every few milliseconds.
func allowGarbage(bytes uint64) {
	const leastHeap = 4 << 20 // that the runtime reckons with
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(100*bytes/max(live[0].Value.Uint64(), leastHeap), 100)))
	runtime.AddCleanup(new([32]byte), allowGarbage, bytes)
}
