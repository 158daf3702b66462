package cmdline

import (
	"fmt"
	"strings"
)

const summary = "Sort the lines of all FILEs together, as GNU sort does, only faster. " +
	"With no FILE, or if FILE is -, read standard input. Compressed inputs are decompressed."

// notes returns the paragraphs that follow the options in the help and the
// manual. Most explain a value, such as KEY, and start with its name.
func notes() []string {
	letters, words := describeOrderings()
	return []string{
		"KEY is FIELD[.CHAR][OPTS][,FIELD[.CHAR][OPTS]]: where the key starts and where it ends, counted from 1. FIELD -1 is the last field. " +
			"A key without an end runs to the end of the line. OPTS are letters from " + letters + ", and replace the global ordering for that key.",
		`KEY may also be /REGEX/OPTS, as in -k'/took=(\S+)/Dr'. The key is then the first capture group, or the whole match. ` +
			`REGEX has Go's syntax, and \/ is a slash. Records without a match go last.`,
		words,
		"SIZE is in KiB unless it has a suffix: b for bytes; K, M, G, T, P or E; or % for a percentage of physical memory.",
		"The locale decides how text is ordered; LC_ALL=C orders it by bytes. " +
			"The exit status is 0 for success, 1 if -c or -C finds a line out of order, and 2 for an error.",
	}
}

var examples = []struct{ args, purpose string }{
	{"big.txt > out.txt", "a file of any size"},
	{"-t: -k3,3n /etc/passwd", "by the number in field 3"},
	{"-S1G -T /var/tmp -o big.txt big.txt", "in place, in 1 GiB of memory"},
	{"--csv --by=price:nr orders.csv", "a table, highest price first"},
	{"--log syslog* app.log.gz access.log", "logs of any kind, by time"},
	{"--count access.log.gz", "each distinct line, counted"},
	{"-u --input-order notes.txt", "drop repeats, keep the order"},
}

// Help returns the text of --help for a program of the given name.
func Help(name string) string {
	const column, width = 33, 80
	var b strings.Builder
	fmt.Fprintf(&b, "Usage: %s [OPTION]... [FILE]...\n%s\n", name, wrap(summary, width))
	for _, s := range sections {
		fmt.Fprintf(&b, "\n%s:\n", s.title)
		for _, o := range s.options {
			if o.help == "" {
				continue
			}
			names := "  " + o.synopsis()
			if o.short == 0 {
				names = "    " + names
			}
			fmt.Fprintf(&b, "%-*s%s\n", column, names, o.help)
		}
	}
	for _, note := range notes() {
		fmt.Fprintf(&b, "\n%s\n", wrap(note, width))
	}
	b.WriteString("\nExamples:\n")
	for _, e := range examples {
		fmt.Fprintf(&b, "  %s %-35s # %s\n", name, e.args, e.purpose)
	}
	b.WriteString("\nSee the manual page, smoothsort(1), for details.\n")
	return b.String()
}

// synopsis returns an option's names and value, such as "-k, --key=KEY".
func (o *option) synopsis() string {
	var names []string
	if o.short != 0 {
		names = append(names, "-"+string(o.short))
	}
	switch {
	case o.long == "":
	case o.implied != "":
		names = append(names, "--"+o.long+"[="+o.value+"]")
	case o.value != "":
		names = append(names, "--"+o.long+"="+o.value)
	default:
		names = append(names, "--"+o.long)
	}
	return strings.Join(names, ", ")
}

// wrap breaks text into lines of at most width columns.
func wrap(text string, width int) string {
	var b strings.Builder
	column := 0
	for i, word := range strings.Fields(text) {
		if i > 0 && column+1+len(word) > width {
			b.WriteString("\n")
			column = 0
		} else if i > 0 {
			word = " " + word
		}
		b.WriteString(word)
		column += len(word)
	}
	return b.String()
}
