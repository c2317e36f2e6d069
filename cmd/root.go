// Package cmd is the hlllcount command line: flags in, rows out. It is
// not meant for use as a library.
package cmd

import (
	"errors"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/hlllcount/hlllcount/internal/output"
)

// The exit statuses beside 0.
const (
	exitFailure = 1
	exitUsage   = 2
)

// A failure is an error met while doing what was asked. Any other error, cobra's
// included, is a wrong call.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// A wrongCall is an error in the call that only came to light during the work.
type wrongCall struct{ error }

// working marks the errors of a command's work, once its flags are checked.
func working(err error) error {
	if _, wrong := errors.AsType[wrongCall](err); err == nil || wrong {
		return err
	}
	return failure{err}
}

// Main runs the command line in os.Args, and exits.
func Main() {
	root := newRoot()
	root.SetArgs(attachCommandNames(root, os.Args[1:]))
	command, err := root.ExecuteC()
	stop, interrupted := errors.AsType[interruption](err)
	_, failed := errors.AsType[failure](err)
	switch {
	case err == nil:
		os.Exit(0)
	case interrupted:
		stop.die()
	case errors.Is(err, syscall.EPIPE):
		interruption{syscall.SIGPIPE}.die()
	case failed:
		output.Note("%v", err)
		os.Exit(exitFailure)
	}
	output.Note("%v (see '%s --help')", err, command.CommandPath())
	os.Exit(exitUsage)
}

func newRoot() *cobra.Command {
	// With no command named, hlllcount counts.
	root := withVersion(withRecursion(newCount()))
	root.Use = "hlllcount [FILE...]"
	root.Short = "count distinct lines, fields or integers, about as fast as wc -l"
	root.SilenceErrors, root.SilenceUsage = true, true
	root.AddCommand(withRecursion(newCount()), withRecursion(newEstimate()), withRecursion(newMerge()), newConvert(), newInspect(), newCompare(), newCompletion())
	root.SetHelpFunc(showHelp)
	return root
}

// takes checks the number of a command's arguments.
func takes(fewest, most int, complaint string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < fewest || len(args) > most {
			return errors.New(complaint)
		}
		return nil
	}
}

// collectEagerly is for work whose heap may be large, and nearly all of it live. Small
// groups hold no pointers, so the collections cost little.
func collectEagerly() {
	debug.SetGCPercent(20)
	ballast = make([]byte, 10<<20)
}

// ballast is never touched, so it takes no memory. It keeps the collector from running
// after each megabyte while the heap is small, which slows the workers by a tenth.
var ballast []byte //nolint:unused // the collector sees it
