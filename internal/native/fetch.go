package native

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"prizecut/internal/util/atomicfile"
)

// fetch puts the library at target, and its licences beside it. pip does the download, which
// brings the user's mirror and proxy along. Each file arrives by a rename, the library last,
// so runs may race or be killed.
func (l Library) fetch(ctx context.Context, target string) error {
	if l.files[runtime.GOOS] == "" {
		return fmt.Errorf("there is no build for %s", runtime.GOOS)
	}
	dir := filepath.Dir(target)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	removeLeftovers(dir)
	scratch, err := os.MkdirTemp(dir, ".download-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // or else removeLeftovers takes it
	wheel, err := l.download(ctx, scratch)
	if err != nil {
		return err
	}
	for _, name := range append(slices.Clone(l.notices), filepath.Base(target)) {
		if err := extract(wheel, name, dir); err != nil {
			return err
		}
	}
	return nil
}

// removeLeftovers removes what killed fetches left, sparing what a running one may still use.
func removeLeftovers(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), ".") &&
			time.Since(info.ModTime()) > time.Hour {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}

func (l Library) download(ctx context.Context, dir string) (*zip.Reader, error) {
	pip := exec.CommandContext(ctx, "python3", "-m", "pip", "download", "--quiet", "--disable-pip-version-check",
		"--no-deps", "--only-binary", ":all:", "--python-version", "3.12", "--dest", dir, l.wheel+"=="+l.version)
	pip.Dir = dir // or a pip.py in the user's folder would run instead
	// A download installs nothing, so it needs no virtual environment.
	pip.Env = append(os.Environ(), "PIP_REQUIRE_VIRTUALENV=false", "PIP_REQUIRE_VENV=false")
	if output, err := pip.CombinedOutput(); err != nil {
		lines := strings.Split(strings.TrimSpace(string(output)), "\n")
		return nil, fmt.Errorf("pip failed (%w) %s", errors.Join(ctx.Err(), err), lines[len(lines)-1])
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != 1 {
		return nil, errors.Join(err, errors.New("pip left no wheel"))
	}
	data, err := os.ReadFile(filepath.Join(dir, entries[0].Name()))
	if err != nil {
		return nil, err
	}
	if hash := fmt.Sprintf("%x", sha256.Sum256(data)); !slices.Contains(l.hashes, hash) {
		return nil, fmt.Errorf("%s has SHA-256 %s, which is none of the pinned ones", entries[0].Name(), hash)
	}
	return zip.NewReader(bytes.NewReader(data), int64(len(data)))
}

func extract(wheel *zip.Reader, name, dir string) error {
	i := slices.IndexFunc(wheel.File, func(f *zip.File) bool { return path.Base(f.Name) == name })
	if i < 0 {
		return fmt.Errorf("the wheel holds no %s", name)
	}
	return atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error {
		member, err := wheel.File[i].Open()
		if err != nil {
			return err
		}
		_, err = io.Copy(w, member)
		return errors.Join(err, member.Close())
	})
}
