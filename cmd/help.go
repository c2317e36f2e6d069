package cmd

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hlllcount/hlllcount/internal/formatspec"
	"github.com/hlllcount/hlllcount/internal/output"
	"github.com/hlllcount/hlllcount/internal/source/syntax"
)

const aboutSketches = `A sketch is a small summary of the items seen, about 15 kB however many there
are, from which the number of distinct ones is estimated. Sketches can be saved, and
merged later without counting an item twice, so days add up to a month without the logs.`

// flagGroups puts every flag under a heading, in the help and in the man pages. The
// everyday ones come first. "COMMAND --NAME" places a flag that means something else
// in that command.
var flagGroups = []struct {
	title string
	names []string
}{
	{"What to count", []string{"input", "field", "each", "where", "regex", "ignore-case", "trim"}},
	{"Groups and time", []string{"by", "group", "top", "since", "until", "window", "time", "time-format", "tz"}},
	{"Printing", []string{"quiet", "chart", "csv", "json", "every", "inspect --registers"}},
	{"Saving", []string{"output", "update", "format", "base64"}},
	{"Accuracy", []string{"exact", "error", "confidence", "precision", "registers", "sketch", "expect", "estimator"}},
	{"Reading", []string{"recursive", "delimiter", "no-header", "quotes", "skip", "log-format", "encoding",
		"zero-terminated", "int", "raw", "strict", "from"}},
	{"Hashes and other systems", append([]string{"hash", "key-file"}, formatFlagNames()...)},
	{"Limits", []string{"threads", "max-groups", "max-line"}},
	{"Help", []string{"help", "version"}},
}

func formatFlagNames() (names []string) {
	for _, spec := range formatspec.All() {
		for _, flag := range spec.Flags {
			names = append(names, flag.Name)
		}
	}
	return names
}

// A flagSection is the flags that one command has of a group.
type flagSection struct {
	title string
	flags []*pflag.Flag
}

func flagSections(command *cobra.Command) (sections []flagSection) {
	command.InitDefaultHelpFlag()
	var names []string
	for _, group := range flagGroups {
		names = append(names, group.names...)
	}
	flags := map[string]*pflag.Flag{}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if own := command.Name() + " --" + flag.Name; slices.Contains(names, own) {
			flags[own] = flag
		} else {
			flags[flag.Name] = flag
		}
	})
	for _, group := range flagGroups {
		section := flagSection{title: group.title}
		for _, name := range group.names {
			if flags[name] != nil {
				section.flags = append(section.flags, flags[name])
			}
		}
		if section.flags != nil {
			sections = append(sections, section)
		}
	}
	return sections
}

// describeFlag returns what stands for a flag's value, if it takes one, and what it does.
func describeFlag(flag *pflag.Flag) (label, usage string) {
	label, usage = pflag.UnquoteUsage(flag)
	if label != "" && flag.DefValue != "" {
		usage += " (default " + flag.DefValue + ")"
	}
	return label, usage
}

// describeCommand returns the paragraphs that come before the flags.
func describeCommand(command *cobra.Command) string {
	text := command.Long
	if command.Flags().Lookup("output") != nil || command.Flags().Lookup("group") != nil {
		text += "\n\n" + aboutSketches
	}
	if command.Flags().Lookup("input") != nil {
		text += "\n\nWith --input log, the fields are " + strings.Join(syntax.KnownFields(), ", ") + "."
	}
	return text
}

func showHelp(command *cobra.Command, _ []string) {
	const widest = 100 // longer lines are hard to read
	page := helpPage{width: min(output.Columns(os.Stdout), widest)}
	page.describe(command)
	if err := output.Write([]byte(page.String())); err != nil {
		output.Note("%v", err)
	}
}

// A helpPage is help text that is wrapped to a width.
type helpPage struct {
	strings.Builder
	width int
}

func (p *helpPage) describe(command *cobra.Command) {
	for paragraph := range strings.SplitSeq(describeCommand(command), "\n\n") {
		p.wrap("", 0, paragraph)
		p.WriteString("\n")
	}
	_, operands, _ := strings.Cut(command.Use, " ")
	p.WriteString("Usage:\n")
	p.wrap("  "+command.CommandPath(), 0, "[FLAG...] "+operands)
	if command.HasSubCommands() {
		p.wrap("  "+command.CommandPath(), 0, "COMMAND [FLAG...] [FILE...]")
		p.WriteString("\nCommands, each with its own --help:\n")
		for _, sub := range command.Commands() {
			p.wrap("  "+sub.Name(), sub.NamePadding()+3, sub.Short)
		}
	}
	if command.HasExample() {
		p.WriteString("\nExamples:\n")
		for example := range strings.SplitSeq(command.Example, "\n") {
			p.example(example)
		}
	}
	for _, section := range flagSections(command) {
		p.WriteString("\n" + section.title + ":\n")
		for _, flag := range section.flags {
			p.flag(flag)
		}
	}
}

// flag keeps to the usual form, "  -f, --field LIST  what it does", from which the
// Spark job learns which flags take a value.
func (p *helpPage) flag(flag *pflag.Flag) {
	const usageColumn, narrowUsageColumn, narrow = 26, 10, 60
	label, usage := describeFlag(flag)
	head := "      --" + flag.Name
	if flag.Shorthand != "" {
		head = "  -" + flag.Shorthand + ", --" + flag.Name
	}
	head = strings.TrimRight(head+" "+label, " ")
	column := usageColumn
	if p.width < narrow {
		column = narrowUsageColumn
	}
	if len(head)+2 > column {
		p.WriteString(head + "\n")
		head = ""
	}
	p.wrap(head, column, usage)
}

var shellWord = regexp.MustCompile(`('[^']*'|"[^"]*"|\S)+`)

// example fits a line of shell, and any comment after it, so that it can still be pasted.
func (p *helpPage) example(line string) {
	call, comment, _ := strings.Cut(line, " # ")
	switch {
	case utf8.RuneCountInString(line) <= p.width:
		p.WriteString(line + "\n")
		return
	case comment != "":
		p.fill("  # ", "  # ", "", strings.Fields(comment))
	}
	p.fill("  ", "      ", ` \`, shellWord.FindAllString(call, -1))
}

// wrap writes head, and then text from a column on.
func (p *helpPage) wrap(head string, column int, text string) {
	if head != "" {
		head += " "
	}
	first := fmt.Sprintf("%-*s", column, head)
	p.fill(first, strings.Repeat(" ", len(first)), "", strings.Fields(text))
}

// fill writes words in lines. One starts with first and the others with next, and all
// but the last close with end.
func (p *helpPage) fill(first, next, end string, words []string) {
	line := first
	for i, word := range words {
		needed := utf8.RuneCountInString(line + " " + word)
		if i < len(words)-1 {
			needed += len(end)
		}
		switch {
		case i == 0:
			line += word
		case needed <= p.width:
			line += " " + word
		default:
			p.WriteString(line + end + "\n")
			line = next + word
		}
	}
	p.WriteString(line + "\n")
}
