// Package native finds the shared libraries of HiGHS and onnxruntime, and fetches them on
// first need.
package native

import (
	"context"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
)

// A Library is a shared library that a Python wheel holds.
type Library struct {
	Name    string
	flag    string // of the command, to give a path
	env     string // likewise
	wheel   string
	version string
	hashes  []string          // SHA-256 of the wheel for each platform
	files   map[string]string // the library's file in the wheel, by GOOS
	notices []string          // its licence files in the wheel
}

// The libraries.
var (
	HiGHS = Library{
		Name: "HiGHS", flag: "-highs-lib", env: "PRIZECUT_HIGHS_LIB", wheel: "highsbox", version: "1.15.1",
		hashes: []string{
			"17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28", // linux/amd64
			"d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3", // linux/arm64
			"69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318", // darwin/arm64
		},
		files:   map[string]string{"linux": "libhighs.so", "darwin": "libhighs.dylib"},
		notices: []string{"LICENSE.txt"},
	}
	ONNXRuntime = Library{
		Name: "onnxruntime", flag: "-onnxruntime-lib", env: "PRIZECUT_ONNXRUNTIME_LIB", wheel: "onnxruntime",
		version: "1.31.1",
		hashes: []string{
			"1f3dea47f2f0e5117c2404cea7d21fd253ae7836a3bf167a501cdfbb2600d536", // linux/amd64
			"0b9a492176886992e0e875f06bc0367e333f5fff11711a2d642e18b02f3009cc", // linux/arm64
			"96dd2564b10ea7153ad9c207e7cd8e5917cb3ba521e0e0a62ac03486fdc8d56c", // darwin/arm64
		},
		files:   map[string]string{"linux": "libonnxruntime.so.1.31.1", "darwin": "libonnxruntime.1.31.1.dylib"},
		notices: []string{"LICENSE", "ThirdPartyNotices.txt"},
	}
)

// A Source says where to look for a library.
type Source struct {
	Path   string       // the user's own copy; empty to search and fetch
	Notify func(string) // told of a fetch; may be nil
}

// Find returns the path of a whole copy of the library: the user's own, the one in lib/
// beside the executable, or the one in the cache, which it fetches if need be.
func (l Library) Find(ctx context.Context, source Source) (string, error) {
	if path := l.given(source); path != "" {
		if err := checkWhole(path); err != nil {
			return "", l.unusable(path, err)
		}
		return filepath.Abs(path)
	}
	file := filepath.Join(l.wheel+"-"+l.version, l.files[runtime.GOOS])
	if self, err := os.Executable(); err == nil {
		if path := filepath.Join(filepath.Dir(self), "lib", file); checkWhole(path) == nil {
			return path, nil
		}
	}
	cache, err := cacheDir()
	path := filepath.Join(cache, file)
	if err == nil && checkWhole(path) != nil {
		if source.Notify != nil {
			source.Notify(fmt.Sprintf("fetching %s %s into %s, once", l.Name, l.version, cache))
		}
		err = l.fetch(ctx, path)
	}
	if err != nil {
		return "", fmt.Errorf("cannot fetch %s: %w; with python3, pip and a network, run `solver setup`, "+
			"or set PRIZECUT_CACHE to a folder that you can write, or give the path of your own copy with %s or %s",
			l.Name, err, l.flag, l.env)
	}
	return path, nil
}

func (l Library) given(source Source) string {
	if source.Path != "" {
		return source.Path
	}
	return os.Getenv(l.env)
}

func (l Library) unusable(path string, cause error) error {
	return fmt.Errorf("cannot load %s from %s: %w; point %s or %s at a whole copy of version %s, "+
		"or unset both and run `solver setup`", l.Name, path, cause, l.flag, l.env, l.version)
}

func cacheDir() (string, error) {
	if dir := os.Getenv("PRIZECUT_CACHE"); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	return filepath.Join(dir, "prizecut"), err
}

// checkWhole refuses a file that was cut short, on which dlopen would crash the process.
func checkWhole(path string) error {
	if _, err := os.Stat(path); err != nil || runtime.GOOS != "linux" {
		return err
	}
	file, err := elf.Open(path) // reads the section table, which is the end of the file
	if err != nil {
		return fmt.Errorf("it is cut short or is no shared library (%w)", err)
	}
	return file.Close()
}

// A Loader loads a library once for the process. A failed attempt may be repeated.
type Loader struct {
	Library Library
	Open    func(path string) error

	mu   sync.Mutex
	path string
}

// Load finds and opens the library unless that was done, and returns its path.
func (l *Loader) Load(ctx context.Context, source Source) (string, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.path != "" && l.Library.given(source) == "" {
		return l.path, nil
	}
	path, err := l.Library.Find(ctx, source)
	switch {
	case err != nil || path == l.path:
		return path, err
	case l.path != "":
		return "", fmt.Errorf("cannot load %s from %s: this process already uses %s", l.Library.Name, path, l.path)
	}
	if err := l.Open(path); err != nil {
		return "", l.Library.unusable(path, err)
	}
	l.path = path
	return path, nil
}
