// Bench times smoothsort against GNU sort, DuckDB, an earlier commit and itself, and prints
// tables in Markdown. Run it from the top of a checkout:
//
//	go run ./internal/dev/bench [-run REGEXP] [-lines N] [-seed N] [-rounds N] [-base COMMIT] [-charts DIR]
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
	lines, rounds             int
	seed                      uint64
	filter                    *regexp.Regexp
	dir, binary, base, charts string
}

func main() {
	s := settings{filter: regexp.MustCompile("")}
	flag.IntVar(&s.lines, "lines", 5_000_000, "the lines in each generated input")
	flag.Uint64Var(&s.seed, "seed", 1, "the seed of the inputs")
	flag.IntVar(&s.rounds, "rounds", 5, "how often the programs take turns")
	flag.TextVar(s.filter, "run", s.filter, "measure only the rows whose `table/row` matches; the tables are real, generated, merges, spills, records, logs, windows, codecs, small, jobs, orders, groups, multiline, patterns, compressors, presorted, blocks, serial, variants and heaps")
	flag.StringVar(&s.dir, "dir", "", "keep the inputs in this directory, for the next run")
	flag.StringVar(&s.binary, "binary", "", "measure this smoothsort instead of building one")
	flag.StringVar(&s.base, "base", "94af53d", "also compare with this `commit`")
	flag.StringVar(&s.charts, "charts", "", "draw charts in this `directory`")
	profile := flag.String("profile", "", "only sort as the arguments say, with a CPU profile in this `file`")
	disk := flag.Float64("disk", 0, "only sort as the arguments say, with temporary files slowed to this many `MB/s`")
	generate := flag.String("generate", "", "only write this `workload` to standard output")
	flag.Parse()

	var err error
	switch {
	case *profile != "":
		err = profileSort(*profile, flag.Args())
	case *disk > 0:
		err = sortOnSlowDisk(*disk, flag.Args())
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
	for _, table := range []func() error{
		func() error { return b.againstGNU("real", realText, true) },
		func() error { return b.againstGNU("generated", workloads, true) },
		func() error { return b.againstGNU("merges", merges, false) },
		func() error { return b.againstGNU("spills", spills, false) },
		b.records, b.logs, b.windows, b.codecs,
		func() error { return b.againstGNU("small", small, false) },
		func() error { return b.againstGNU("jobs", jobs, false) },
		func() error { return b.againstPipelines("orders", orderPipelines) },
		b.groups, b.multiline,
		func() error { return b.againstPipelines("patterns", patternPipelines) },
		func() error { return b.againstPipelines("compressors", compressors) },
		b.presorted, b.blocks, b.serial, b.variants, b.heaps,
	} {
		if err == nil {
			err = table()
		}
	}
	b.printSpeedups()
	return err
}
