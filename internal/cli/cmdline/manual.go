package cmdline

import (
	"cmp"
	"fmt"
	"strings"
)

var environment = []struct{ names, meaning string }{
	{"LC_ALL, LC_COLLATE, LC_CTYPE, LC_NUMERIC, LC_TIME, LANG", "The locale: the order of text, character classes, number punctuation and months."},
	{"TMPDIR", "The directory for temporary files, unless -T is given."},
	{"POSIXLY_CORRECT", "If set, options end at the first FILE."},
}

// Manual returns the manual page, in roff.
func Manual(version, date string) string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`).Replace
	var b strings.Builder
	fmt.Fprintf(&b, ".TH SMOOTHSORT 1 %s \"smoothsort %s\" \"User Commands\"\n.nh\n.ad l\n", date, roff(version))
	b.WriteString(".SH NAME\nsmoothsort \\- sort lines of text, fast and within a memory budget\n")
	b.WriteString(".SH SYNOPSIS\n.B smoothsort\n[\\fIOPTION\\fR]... [\\fIFILE\\fR]...\n")
	fmt.Fprintf(&b, ".SH DESCRIPTION\n%s\n.SH OPTIONS\nOptions marked * are not in GNU sort.\n", roff(summary))
	for _, s := range sections {
		fmt.Fprintf(&b, ".SS %s\n", s.title)
		for _, o := range s.options {
			mark := ""
			if o.since != gnu {
				mark = " *"
			}
			if o.help != "" {
				fmt.Fprintf(&b, ".TP\n\\fB%s\\fR%s\n%s\n", roff(o.synopsis()), mark, roff(o.description()))
			}
		}
	}
	fmt.Fprintf(&b, ".SH NOTES\n%s\n.SH ENVIRONMENT\n", roff(strings.Join(notes(), "\n.PP\n")))
	for _, e := range environment {
		fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", e.names, roff(e.meaning))
	}
	b.WriteString(".SH EXAMPLES\n")
	for _, e := range examples {
		fmt.Fprintf(&b, ".TP\n\\fBsmoothsort %s\\fR\n%s\n", roff(e.args), roff(e.purpose))
	}
	b.WriteString(".SH SEE ALSO\n.BR sort (1),\n.BR uniq (1),\n.BR join (1),\n.BR comm (1)\n")
	return b.String()
}

func (o *option) description() string {
	text := cmp.Or(o.detail, o.help)
	if o.choices == nil {
		return text
	}
	return text + " (" + strings.Join(o.choices, " | ") + ")"
}
