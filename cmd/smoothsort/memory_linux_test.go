package main

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestTheMemoryForRecordsStaysWithinTheBudget(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts a few hundred megabytes")
	}
	t.Parallel()
	const entry = "2024-05-01 10:00:00 INFO entry %d"
	for name, c := range map[string]struct {
		args      string
		text      []byte
		copies    int // how many times the input is named
		mebibytes int64
		extra     int64 // extra bytes that the manual allows for this case
	}{
		"many tables":     {"-m --csv --header=0 -t, -k1,1n", scrambledLines("7,%d,"+strings.Repeat("text ", 20), 2500), 120, 32, 0},
		"many logs":       {"-m --log", scrambledLines(entry+strings.Repeat(" text", 15), 200), 800, 64, 0},
		"many numbers":    {"-m -n --missing=last", scrambledLines("%d"+strings.Repeat(" text", 100), 140), 1000, 64, 0},
		"long records":    {"--jsonl --by=.k --parallel=16", scrambledLines(`{"k":%d,"v":"`+strings.Repeat("0123456789", 200_000)+`"}`, 10), 5, 64, 0},
		"deep nesting":    {"--jsonl --by=.k", scrambledLines(`{"k":%d,"v":`+strings.Repeat("[", 9000)+strings.Repeat("]", 9000)+"}", 200), 4, 8, 0},
		"a long banner":   {"--log", append(scrambledLines("no time here, %d x"+strings.Repeat("x", 1000), 20_000), scrambledLines(entry, 3)...), 1, 8, 0},
		"one time for -u": {"--log -u", scrambledLines(entry, 1_000_000), 1, 8, 40 * 1_000_000},
	} {
		dir := t.TempDir()
		writeFile(t, dir, "in", c.text)
		cmd := command(binary(t), strings.Fields(fmt.Sprintf("%s -S%dM %s", c.args, c.mebibytes, strings.Repeat("in ", c.copies)))...)
		cmd.Dir = dir
		if peak := peakMemory(t, cmd, 0); peak > c.mebibytes<<20*11/10+20<<20+c.extra {
			t.Errorf("%s: peak of %.1f MiB", name, float64(peak)/(1<<20))
		}
	}
}

func TestTheMemoryForGroupsStaysWithinTheBudget(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts a few hundred megabytes")
	}
	t.Parallel()
	dir, filler := t.TempDir(), strings.Repeat(" text", 20)
	writeFile(t, dir, "distinct", scrambledLines("%d,1,"+filler, 400_000))
	writeFile(t, dir, "one-group", scrambledLines("7,%d,"+filler, 400_000))
	writeFile(t, dir, "short-rows", bytes.Repeat(scrambledLines("%d,1", 20_000), 30))
	for _, args := range []string{
		"--csv --header=0 -t, --group-by=1,1n -k2,2nr -u short-rows",
		"-u --input-order distinct",
		"--shuffle distinct",
		"--shuffle --top=100000 distinct",
		"-u --except=distinct one-group",
		"--csv --header=0 -t, --group-by=1,1n -k2,2nr -u one-group",
		"-t, -k1,1 --keep=repeated --input-order one-group",
	} {
		cmd := command(binary(t), strings.Fields("-S16M "+args)...)
		cmd.Dir = dir
		if peak := peakMemory(t, cmd, 0); peak > 16<<20*11/10+20<<20 {
			t.Errorf("%s: peak of %.1f MiB", args, float64(peak)/(1<<20))
		}
	}
}

func TestATableTakesLittleMoreMemoryThanItsSize(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts a few hundred megabytes")
	}
	t.Parallel()
	dir, text := t.TempDir(), scrambledLines(`"%[1]d";"Oslo, Norway";"%[1]d.25";"`+strings.Repeat("some text ", 8)+`"`, 300_000)
	writeFile(t, dir, "in", text)
	for _, key := range []string{"-k3,3n", "-k4,4", "-k2"} {
		cmd := command(binary(t), "--csv", "--header=0", "--footer=0", "-t;", "--parallel=2", key, "in")
		cmd.Dir = dir
		const fixed = 44 << 20 // the program, and buffers that do not grow with the table
		if peak := peakMemory(t, cmd, 0); peak > int64(len(text))*14/10+fixed {
			t.Errorf("%s: peak of %.1f MiB for %.1f MiB", key, float64(peak)/(1<<20), float64(len(text))/(1<<20))
		}
	}
}
