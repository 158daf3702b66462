package cmdline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order"
)

// The functions in this file derive options and help texts from
// order.Orderings.

// letterOption returns the option of GNU sort that has an ordering's letter as its short name.
func letterOption(long string, letter byte) option {
	i := slices.IndexFunc(order.Orderings, func(o order.Ordering) bool { return o.Letter == letter })
	apply := set(func(c *Command) { c.Options.Ordering += string(letter) })
	return option{long: long, short: letter, help: order.Orderings[i].Help, apply: apply}
}

// sortOption returns the option --sort.
func sortOption() option {
	sort := option{long: "sort", value: "WORD", help: "choose an ordering by name; see below", detail: "choose an ordering by name"}
	sort.choiceGenerations = map[string]int{}
	for _, o := range order.Orderings {
		if o.Word != "" {
			sort.choices = append(sort.choices, o.Word)
			sort.choiceGenerations[o.Word] = o.Generation
		}
	}
	sort.apply = func(c *Command, word string) error {
		i := slices.IndexFunc(order.Orderings, func(o order.Ordering) bool { return o.Word == word })
		c.Options.Ordering += string(order.Orderings[i].Letter)
		return nil
	}
	return sort
}

// describeOrderings returns all letters that a key can have, and the help for the value of --sort.
func describeOrderings() (letters, help string) {
	var ofGNU, added []string
	for _, o := range order.Orderings {
		letters += string(o.Letter)
		if o.Generation > 0 {
			added = append(added, fmt.Sprintf("%s (%c) sorts %s", o.Word, o.Letter, o.Help))
		} else if o.Word != "" {
			ofGNU = append(ofGNU, o.Word)
		}
	}
	return letters, "WORD is " + strings.Join(ofGNU, ", ") + ", or one of the following, each shown with its letter for OPTS: " + strings.Join(added, "; ") + "."
}
