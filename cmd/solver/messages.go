package main

import (
	"errors"
	"strings"

	"github.com/rs/zerolog"

	"prizecut/internal/config"
	"prizecut/internal/util/notice"
	"prizecut/internal/util/text"
)

// What the command logs about its input. A program that runs it also gets each message in fields.

func (a *app) fail(err error) {
	if flag, isUnknown := errors.AsType[config.UnknownFlag](err); isUnknown && a.attached {
		a.log.Error().Interface("unknown_flag", flag).Msg(flag.Error())
		return
	}
	switch cause := err.(type) { //nolint:errorlint // what wraps a notice adds words, which must be logged
	case notice.Notice:
		a.tell(a.log.Error(), cause)
	case interface{ Unwrap() []error }:
		for _, each := range cause.Unwrap() {
			a.fail(each)
		}
	default:
		for line := range strings.SplitSeq(err.Error(), "\n") {
			a.say(a.log.Error(), line)
		}
	}
}

func (a *app) warn(message string) { a.say(a.log.Warn(), message) }

// Doubt logs a reader's warning.
func (a *app) Doubt(n notice.Notice) { a.tell(a.log.Warn(), n) }

// Read logs how a file was read.
func (a *app) Read(reading notice.Reading) {
	if a.attached {
		a.log.Info().Interface("reading", reading).Msg(reading.Summary)
	} else if reading.Summary != "" {
		a.log.Info().Msg(reading.Summary)
	}
}

func (a *app) say(event *zerolog.Event, message string) {
	message = text.Plain(message)
	if a.attached {
		event.Interface("parts", notice.Parts(message))
	}
	event.Msg(message)
}

func (a *app) tell(event *zerolog.Event, n notice.Notice) {
	if a.attached {
		event.Str("file", n.File).Int("line", n.Line).Interface("parts", notice.Parts(text.Plain(n.Text)))
	}
	event.Msg(n.Error())
}
