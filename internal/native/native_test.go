package native

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"prizecut/internal/testkit"
)

// fakeLibrary returns a library whose wheel comes from a stand-in for pip that runs the given shell
// code, and the library's content.
func fakeLibrary(t *testing.T, script string) (Library, []byte) {
	content, err := os.ReadFile("/bin/true")
	if err != nil || runtime.GOOS != "linux" {
		t.Skip("needs an ELF file")
	}
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	member, err := archive.Create("deep/inside/libfake.so")
	testkit.Must(t, err)
	_, err = member.Write(content)
	testkit.Must(t, err)
	testkit.Must(t, archive.Close())
	t.Setenv("WHEEL", testkit.File(t, "fake.whl", wheel.String()))
	t.Setenv("PRIZECUT_CACHE", t.TempDir())
	fakePip(t, script)
	return Library{Name: "Fake", flag: "-fake-lib", env: "PRIZECUT_FAKE_LIB", wheel: "fake", version: "1",
		hashes: []string{fmt.Sprintf("%x", sha256.Sum256(wheel.Bytes()))},
		files:  map[string]string{"linux": "libfake.so"}}, content
}

func fakePip(t *testing.T, script string) {
	python := testkit.File(t, "python3", "#!/bin/sh\n"+script)
	testkit.Must(t, os.Chmod(python, 0o700))
	t.Setenv("PATH", filepath.Dir(python)+":/bin:/usr/bin")
}

const download = `cp "$WHEEL" .`

func wantWhole(t *testing.T, l Library, content []byte) string {
	path, err := l.Find(t.Context(), Source{})
	if got, _ := os.ReadFile(path); err != nil || !bytes.Equal(got, content) {
		t.Errorf("got %d of %d bytes, %v", len(got), len(content), err)
	}
	return path
}

func TestRacingFetchesAllSucceedAndThenNoneIsNeeded(t *testing.T) {
	l, content := fakeLibrary(t, download)
	var fetches sync.WaitGroup
	for range 6 {
		fetches.Go(func() { wantWhole(t, l, content) })
	}
	fetches.Wait()
	fakePip(t, "exit 1")
	wantWhole(t, l, content)
}

func TestFailedFetchSaysWhatToDoAndLeavesNothingInTheWay(t *testing.T) {
	for cause, script := range map[string]string{
		"no route to the index": "echo no route to the index; exit 1",
		"killed":                `head -c 100 "$WHEEL" > fake.whl; kill -9 $$`,
		"none of the pinned":    `head -c 100 "$WHEEL" > fake.whl`,
	} {
		l, content := fakeLibrary(t, script)
		_, err := l.Find(t.Context(), Source{})
		testkit.Holds(t, fmt.Sprint(err), cause, "solver setup", "-fake-lib")
		fakePip(t, download)
		wantWhole(t, l, content)
	}
}

func TestDamagedCacheIsFetchedAgain(t *testing.T) {
	l, content := fakeLibrary(t, download)
	testkit.Must(t, os.Truncate(wantWhole(t, l, content), int64(len(content)/2)))
	wantWhole(t, l, content)
}

func TestUnwritableCacheIsNamed(t *testing.T) {
	l, _ := fakeLibrary(t, download)
	cache := filepath.Join(testkit.File(t, "file", ""), "cache") // which not even root can make
	t.Setenv("PRIZECUT_CACHE", cache)
	_, err := l.Find(t.Context(), Source{})
	testkit.Holds(t, fmt.Sprint(err), filepath.Dir(cache), "PRIZECUT_CACHE")
}
