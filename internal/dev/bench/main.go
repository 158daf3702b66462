// Bench times smoothsort against GNU sort and against itself, and prints tables
// in Markdown. Run it from a checkout:
//
//	go run ./internal/dev/bench [-run REGEXP] [-lines N] [-seed N] [-rounds N] [-chart FILE]
//	go run ./internal/dev/bench -generate WORKLOAD [-lines N] [-seed N]
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"

	"github.com/smoothsort/smoothsort/internal/dev/workload"
)

type settings struct {
	lines, rounds      int
	seed               uint64
	only               *regexp.Regexp
	dir, binary, chart string
}

func main() {
	s := settings{only: regexp.MustCompile("")}
	flag.IntVar(&s.lines, "lines", 5_000_000, "the lines in each input")
	flag.Uint64Var(&s.seed, "seed", 1, "the seed of the inputs")
	flag.IntVar(&s.rounds, "rounds", 5, "how often the programs take turns")
	flag.TextVar(s.only, "run", s.only, "measure only the rows whose `table/row` matches; the tables are workloads, jobs, variants and heaps")
	flag.StringVar(&s.dir, "dir", "", "keep the inputs in this directory, for the next run")
	flag.StringVar(&s.binary, "binary", "", "measure this smoothsort instead of building one")
	flag.StringVar(&s.chart, "chart", "", "draw the first table in this SVG `file`")
	generate := flag.String("generate", "", "only write this `workload` to standard output")
	flag.Parse()

	var err error
	switch {
	case flag.NArg() > 0 || s.lines < 1 || s.rounds < 1:
		flag.Usage()
		os.Exit(2)
	case *generate != "":
		err = workload.Write(os.Stdout, *generate, s.lines, s.seed)
	default:
		err = run(s)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
}

func run(s settings) error {
	b, err := newBench(s)
	defer b.close()
	for _, table := range []func() error{b.workloads, b.jobs, b.variants, b.heaps} {
		if err == nil {
			err = table()
		}
	}
	return err
}
