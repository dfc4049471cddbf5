package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A screen is standard error. On a terminal it keeps one live line below what is written to it.
type screen struct {
	out  io.Writer
	live bool

	mu   sync.Mutex
	line string
}

const eraseLine = "\r\x1b[K"

func newScreen(out io.Writer) *screen {
	file, ok := out.(*os.File)
	return &screen{out: out, live: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.line == "" {
		return s.out.Write(p)
	}
	_, err := fmt.Fprintf(s.out, "%s%s%s", eraseLine, p, s.line)
	return len(p), err
}

// show replaces the live line. An empty one removes it.
func (s *screen) show(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.live || line == s.line {
		return
	}
	if width, _, err := term.GetSize(int(s.out.(*os.File).Fd())); err == nil && width > 1 {
		line = string([]rune(line)[:min(len([]rune(line)), width-1)])
	}
	s.line = line
	_, _ = fmt.Fprint(s.out, eraseLine, line) // progress is not worth an error
}

// newBar returns a function that draws a progress bar as text.
func newBar(total int) func(done int) string {
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(12),
		progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	return func(done int) string {
		_ = bar.Set(done) // it draws into memory
		_ = bar.RenderBlank()
		return strings.TrimSpace(bar.String())
	}
}

// counter returns a function that shows how many shards are done.
func (s *screen) counter(what string) func(done, total int) {
	return func(done, total int) { s.show(what + " " + newBar(max(total, 1))(done)) }
}
