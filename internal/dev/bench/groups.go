package main

import (
	"fmt"
	"os/exec"
	"strings"
)

// A groupJob compares options that choose or shuffle records with the command that they replace.
type groupJob struct {
	name, theirs, options string
	sameOutput            bool // false for a shuffle, and for DuckDB, which rewrites cells
}

func withoutRepeats(name, input string) groupJob {
	return groupJob{"no repeats, " + name, "mawk '!seen[$0]++' " + input, "-u --input-order " + input, true}
}

func shuffled(name, input string) groupJob {
	return groupJob{"shuffle, " + name, "shuf " + input, "--shuffle " + input, false}
}

// difference returns a job for two parts of an input, which each have the given percentage of its lines.
func difference(name, input string, percent int) groupJob {
	first, last := fmt.Sprint(input, ".first", percent), fmt.Sprint(input, ".last", percent)
	theirs := `bash -c 'comm -23 <(sort -u "$0") <(sort -u "$1")' ` + first + " " + last
	return groupJob{"except, " + name, theirs, "-u " + first + " --except " + last, true}
}

// latestRows returns a job for a table that salesScript has written. Of the usual ways to write the
// query, arg_max is the fastest; DISTINCT ON and row_number() take up to 1.4 times as long.
func latestRows(name, formatOption, input string) groupJob {
	// An input must be a word of its own in the command line, so its path reaches the query through a variable.
	query := `COPY (SELECT unnest(arg_max(t, time)) FROM read_csv(getenv($$TABLE$$)) t GROUP BY id ORDER BY id) TO $$/dev/stdout$$ (FORMAT csv)`
	theirs := `sh -c 'TABLE="$1" exec duckdb -c "$0"' '` + query + "' " + input
	return groupJob{"latest rows, " + name, theirs, formatOption + " --group-by=id:n --by=time:tr -u " + input, false}
}

var groupJobs = []groupJob{
	withoutRepeats("sources", "@sources"),
	withoutRepeats("words", "@words"),
	withoutRepeats("wide", "@wide"),
	withoutRepeats("paths", "@paths"),
	withoutRepeats("one large group", "@sources.skewed"),
	shuffled("sources", "@sources"),
	shuffled("logs", "@log"),
	shuffled("wide", "@wide"),
	shuffled("paths", "@paths"),
	shuffled("one large group", "@sources.skewed"),
	difference("sources", "@sources", 50),
	difference("sources that overlap", "@sources", 90),
	difference("logs", "@log", 60),
	difference("wide", "@wide", 60),
	latestRows("ten for each id", "--csv", "@orders.commas"),
	latestRows("every cell quoted", "--csv", "@orders.quoted"),
	latestRows("tabs, as plain lines", "--header", "@orders.tabs"),
	latestRows("in order of time", "--csv", "@history.commas"),
	latestRows("a thousand ids", "--csv", "@readings.commas"),
	latestRows("few repeats", "--csv", "@sales.commas"),
	latestRows("one large group", "--csv", "@bulk.commas"),
}

// groups prints the table of groupJobs. It also gives the time and the peak memory under -S16M.
func (b *bench) groups() error {
	b.startTable("groups", "their time", "smoothsort", "**ratio**", "under -S16M", "its peak")
	_, noDuckDB := exec.LookPath("duckdb")
	for _, job := range groupJobs {
		if len(b.selectRows("groups", []row{{job.name, job.options}})) == 0 {
			continue
		}
		if noDuckDB != nil && strings.Contains(job.theirs, "duckdb") {
			b.printRow(job.name, "skipped, as there is no duckdb in PATH", "", "", "", "")
			continue
		}
		ours := "smoothsort "
		if strings.Contains(job.options, "--shuffle") {
			ours += "--seed=1 " // so that the two outputs can be compared
		}
		checked := 2
		if job.sameOutput {
			checked++
		}
		results, err := b.measureCheckingFirst(checked, ours+job.options, ours+"-S16M "+job.options, job.theirs)
		if err != nil {
			return err
		}
		now, small, theirs := results[0], results[1], results[2]
		b.printRow(job.name, theirs.formatTime(), now.formatTime(), "**"+formatRatio(theirs.timeRatio(now))+"**", small.formatTime(), small.formatPeak())
	}
	return nil
}
