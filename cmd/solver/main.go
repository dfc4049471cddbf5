// Command solver chooses and times tasks on one machine or several, and proves the result optimal.
// Run it with -help.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	_ "time/tzdata" // -timezone works on a machine without a zone database

	"github.com/rs/zerolog"

	"prizecut/internal/config"
)

// version is set by `make dist`.
var version = "0.1.0"

// Exit statuses.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// A command declares its flags, and returns what to do once they are filled.
type command struct {
	help    string
	declare func(*app, *config.Set) func(context.Context) error
}

// An app is where a command prints.
type app struct {
	stdout   io.Writer
	screen   *screen // standard error
	log      zerolog.Logger
	attached bool // a program runs the command
}

// A usageError is a fault in the command line or the configuration.
type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errReported is a failure whose causes have been printed.
var errReported = errors.New("reported")

func main() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error that we can name
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, screen: newScreen(stderr)}
	a.log = zerolog.New(zerolog.ConsoleWriter{Out: a.screen, NoColor: !a.screen.live || os.Getenv("NO_COLOR") != "",
		PartsExclude: []string{zerolog.TimestampFieldName}})
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	err := a.dispatch(ctx, stop, args)
	a.screen.show("")
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return 0
	case errors.As(err, new(usageError)):
		a.fail(err)
		a.log.Info().Msg("see solver -help")
		return exitUsage
	case !errors.Is(err, errReported):
		a.fail(err)
	}
	return exitFailure
}

func (a *app) dispatch(ctx context.Context, stop func(), args []string) error {
	chosen := command{solveHelp, (*app).solve}
	if len(args) > 0 {
		if sub, ok := map[string]command{
			"generate":   {generateHelp, (*app).generate},
			"verify":     {verifyHelp, (*app).verify},
			"read":       {readHelp, (*app).show},
			"setup":      {setupHelp, (*app).setup},
			"collect":    {collectHelp, (*app).collect},
			"experiment": {experimentHelp, (*app).experiment},
		}[args[0]]; ok {
			chosen, args = sub, args[1:]
		}
	}
	set, level := config.New("solver"), "info"
	set.ChoiceVar(&level, "log-level", "what to log", "debug", "info", "warn", "error")
	set.BoolVar(&a.attached, "attached", false,
		"for a program that runs this one: log in JSON, with progress, and stop when standard input stirs or closes")
	action := chosen.declare(a, set)
	err := set.Load(args)
	if a.attached {
		a.log, a.screen.live = zerolog.New(a.screen), false
		go func() {
			_, _ = os.Stdin.Read(make([]byte, 1)) // a byte, the end and an error all mean the same
			stop()
		}()
	}
	if errors.Is(err, flag.ErrHelp) {
		var flags strings.Builder
		set.SetOutput(&flags)
		set.PrintDefaults()
		return a.printf("%s\nFlags:\n%s", chosen.help, &flags)
	} else if err != nil {
		return usageError{err}
	}
	least, err := zerolog.ParseLevel(level)
	if err != nil {
		return err
	}
	a.log = a.log.Level(least)
	return action(ctx)
}

func (a *app) printf(format string, args ...any) error {
	_, err := fmt.Fprintf(a.stdout, format, args...)
	return outputError(err)
}

func outputError(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}
