package atomicfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"prizecut/internal/testkit"
)

func TestFullDiskLeavesTheOldFile(t *testing.T) {
	path := testkit.File(t, "plan.json", "old")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return syscall.ENOSPC
	})
	testkit.Holds(t, fmt.Sprint(err), "plan.json", "no space left")
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(content) != "old" || len(entries) != 1 {
		t.Errorf("left %q and %v", content, entries)
	}
}
