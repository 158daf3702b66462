package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// A recordJob is one sort of the table that salesScript writes.
type recordJob struct {
	name    string
	options string // for smoothsort
	input   string
	column  string // the column that DuckDB orders by
}

var recordJobs = []recordJob{
	{name: "commas, by a number", options: "--csv --by=amount:n", input: "sales.commas", column: "amount"},
	{name: "commas, by a name", options: "--csv --by=name", input: "sales.commas", column: "name"},
	{name: "commas, by a time", options: "--csv --by=time:t", input: "sales.commas", column: "time"},
	{name: "every cell quoted", options: "--csv --by=amount:n", input: "sales.quoted", column: "amount"},
	{name: "semicolons and CRLF", options: "--csv --by=amount:n", input: "sales.semicolons", column: "amount"},
	{name: "tabs", options: "--csv --by=amount:n", input: "sales.tabs", column: "amount"},
	{name: "every cell quoted, spilling", options: "-S64M --csv --by=amount:n", input: "sales.quoted", column: "amount"},
	{name: "JSON Lines", options: "--jsonl --by=.amount", input: "sales.jsonl", column: "amount"},
	{name: "tabs, as lines with a header", options: "--header --by=amount:n", input: "sales.tabs", column: "amount"},
}

// records compares smoothsort with DuckDB and with the base commit, on tables and JSON Lines.
// DuckDB rewrites the cells and leaves ties in any order, so its output is not compared.
func (b *bench) records() error {
	_, noDuckDB := exec.LookPath("duckdb")
	b.startTable("records", "options", "DuckDB", "smoothsort", "**ratio**", "our peak", "over the file's size")
	skipped := false
	for _, job := range recordJobs {
		ours := row{job.name, "SORT " + job.options + " @" + job.input}
		if len(b.selectRows("records", []row{ours})) == 0 {
			continue
		}
		paths, err := b.input(job.input)
		if err != nil {
			return err
		}
		info, err := os.Stat(paths[0])
		if err != nil {
			return err
		}
		contenders := []string{ours.withProgram("smoothsort"), ours.withProgram("base-smoothsort")}
		if noDuckDB == nil {
			contenders = append(contenders, job.inDuckDB(paths[0]))
		}
		results, err := b.measureCheckingFirst(2, contenders...)
		if err != nil {
			return err
		}

		now, base := results[0], results[1]
		theirTime, ratio := "skipped", ""
		if noDuckDB == nil {
			theirTime, ratio = results[2].formatTime(), "**"+formatRatio(results[2].timeRatio(now))+"**"
		} else {
			skipped = true
		}
		b.printRow(job.name, formatCommand(job.options), theirTime, now.formatTime(), ratio, now.formatPeak(), formatRatio(now.peakBytes()/float64(info.Size())))
		b.recordSpeedup("records", ours, base.timeRatio(now))
	}
	if skipped {
		fmt.Println("\nDuckDB is skipped, as there is no duckdb in PATH; install the package duckdb-cli from conda-forge.")
	}
	return nil
}

// inDuckDB returns the command line with which DuckDB sorts the file at path.
func (job recordJob) inDuckDB(path string) string {
	reader, format := "read_csv", "csv"
	if strings.HasSuffix(job.input, ".jsonl") {
		reader, format = "read_json", "json"
	}
	// Single quotes would end the word of the command line, so the strings are between $$.
	query := fmt.Sprintf("COPY (FROM %s($$%s$$) ORDER BY %s) TO $$/dev/stdout$$ (FORMAT %s)", reader, path, job.column, format)
	return "duckdb -c '" + query + "'"
}
