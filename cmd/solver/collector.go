package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// limitMemory makes the garbage collector run rather than let garbage take the process past a limit, beside the
// instance that it has read.
func limitMemory(limit int64) {
	const code = 32 << 20 // the program, and HiGHS with its models
	held := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(held)
	debug.SetMemoryLimit(max(limit*9/10-code, limit/2, 16<<20) + int64(held[0].Value.Uint64()))
}

func tuneCollector() {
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
