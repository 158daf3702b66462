package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/cli/getopt"
	"github.com/smoothsort/smoothsort/internal/lab"
)

const usage = `Usage: heaplab [uniform|separable|localized|blocks|dense|regular|all] [OPTION]...
       heaplab gen uniform|separable|localized|blocks N [OPTION]...
Count the links and comparisons of smooth, slim and pairing heaps in the
experiments of "Analysis of Smooth Heaps and Slim Heaps", by default in all.
With gen, write one permutation of N keys as lines of equal width.

  --format=table|csv  counts per key beside the published figures, or the mean,
                      least and greatest totals of every point
  --plot=DIR          also draw each experiment in DIR/NAME.svg
  --as-published      have delete-min put the last child first, which is what
                      reproduces the published figures
  --seed=N            choose other inputs; by default 1
  --epsilon=X         for gen localized: the spread, as a part of N; by default 0.15
  --block=N           for gen blocks: the longest block; by default a fifth of N
  --help              show this help

Example:
  heaplab gen separable 131072 | smoothsort --no-split --stats > /dev/null
`

type settings struct {
	lab.Options
	experiments []lab.Experiment
	csv, help   bool
	plotDir     string

	// The arguments of gen. The family is empty if experiments are to be run instead.
	family      string
	keys, block int
	epsilon     float64
}

var options = []getopt.Option{
	{Long: "format", Arity: getopt.Required}, {Long: "plot", Arity: getopt.Required}, {Long: "as-published"},
	{Long: "seed", Arity: getopt.Required}, {Long: "epsilon", Arity: getopt.Required}, {Long: "block", Arity: getopt.Required},
	{Long: "help", Short: 'h'},
}

func parse(args []string) (settings, error) {
	s := settings{Options: lab.Options{Seed: 1}, epsilon: 0.15}
	var words []string
	for p := (getopt.Parser{Options: options, Args: args}); p.More(); {
		t, err := p.Next()
		if err != nil {
			return s, err
		}
		if t.Option == getopt.Operand {
			words = append(words, t.Value)
		} else if name := options[t.Option].Long; !s.set(name, t.Value) {
			return s, fmt.Errorf("invalid --%s argument %q", name, t.Value)
		}
	}
	if s.help {
		return s, nil
	}
	err := s.setOperands(words)
	return s, err
}

func (s *settings) set(option, value string) (ok bool) {
	var err error
	switch option {
	case "format":
		s.csv = value == "csv"
		return s.csv || value == "table"
	case "plot":
		s.plotDir = value
		return value != ""
	case "as-published":
		s.AsPublished = true
	case "seed":
		s.Seed, err = strconv.ParseUint(value, 10, 64)
	case "epsilon":
		s.epsilon, err = strconv.ParseFloat(value, 64)
		return err == nil && 0 <= s.epsilon && s.epsilon <= 1e6
	case "block":
		s.block, err = strconv.Atoi(value)
		return err == nil && s.block > 0
	case "help":
		s.help = true
	}
	return err == nil
}

func (s *settings) setOperands(words []string) (err error) {
	if len(words) > 0 && words[0] == "gen" {
		if len(words) != 3 || families[words[1]] == nil {
			return errors.New("gen needs uniform, separable, localized or blocks, and then a number")
		}
		if s.keys, err = strconv.Atoi(words[2]); err != nil || s.keys < 0 || s.keys > maxKeys {
			return fmt.Errorf("the number of keys must be from 0 to %d, not %q", maxKeys, words[2])
		}
		s.family = words[1]
		return nil
	}
	if len(words) == 0 || slices.Equal(words, []string{"all"}) {
		s.experiments = lab.Experiments
		return nil
	}
	for _, word := range words {
		i := slices.IndexFunc(lab.Experiments, func(e lab.Experiment) bool { return e.Name == word })
		if i < 0 {
			return fmt.Errorf("unknown experiment %q", word)
		}
		s.experiments = append(s.experiments, lab.Experiments[i])
	}
	return nil
}
