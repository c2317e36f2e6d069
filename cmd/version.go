package cmd

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

const release = "1.0.0"

// commit is set by the Makefile.
var commit string

// withVersion adds --version. Cobra's own needs a template for our wording, and templates make
// the linker keep every exported method, which costs each run a megabyte of memory.
func withVersion(command *cobra.Command) *cobra.Command {
	asked := command.Flags().BoolP("version", "v", false, "version for hlllcount")
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		if !*asked {
			return run(command, args)
		}
		_, err := fmt.Println("hlllcount", version())
		return working(err)
	}
	return command
}

// version returns the release and, as far as the way of building tells, the
// source that it was built from.
func version() string {
	info, _ := debug.ReadBuildInfo()
	if source := buildSource(commit, info); source != "" {
		return release + " (" + source + ")"
	}
	return release
}

func buildSource(commit string, info *debug.BuildInfo) string {
	if commit != "" || info == nil {
		return commit
	}
	// Go makes the module's version from the tag or the commit, if it sees either.
	if v := info.Main.Version; strings.HasPrefix(v, "v") && v != "v"+release {
		return v
	}
	return ""
}
