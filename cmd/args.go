package cmd

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// attachCommandNames writes "-qf count" as "-qf=count". Cobra looks for the
// command before it parses the flags, and does not see that a cluster of short
// flags may end in one that takes a value.
//
// Other values stay apart, so that "-qf 1 merge" still counts a file.
func attachCommandNames(root *cobra.Command, args []string) []string {
	root.InitDefaultHelpCmd()
	commands := []string{cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd}
	for _, command := range root.Commands() {
		commands = append(commands, command.Name())
	}

	attached := []string{} // cobra takes nil for os.Args
	for len(args) > 1 && args[0] != "--" && !slices.Contains(commands, args[0]) {
		switch {
		case (args[0] == "--version" || args[0] == "-v") && slices.Contains(commands, args[1]):
			return append(attached, args[0]) // the commands have no such flag, and share one version
		case !takesNextArg(root.Flags(), args[0]):
			attached, args = append(attached, args[0]), args[1:]
		case slices.Contains(commands, args[1]):
			attached, args = append(attached, args[0]+"="+args[1]), args[2:]
		default:
			attached, args = append(attached, args[0], args[1]), args[2:]
		}
	}
	return append(attached, args...)
}

// takesNextArg reports whether arg is a flag, or a cluster of short ones, whose
// value is the next argument.
func takesNextArg(flags *pflag.FlagSet, arg string) bool {
	takesValue := func(flag *pflag.Flag) bool { return flag != nil && flag.NoOptDefVal == "" }
	if name, isLong := strings.CutPrefix(arg, "--"); isLong {
		return takesValue(flags.Lookup(name))
	}
	if !strings.HasPrefix(arg, "-") {
		return false
	}
	for i := 1; i < len(arg) && arg[i] != '='; i++ {
		if takesValue(flags.ShorthandLookup(arg[i : i+1])) {
			return i == len(arg)-1 // or else the rest of arg is the value
		}
	}
	return false
}
