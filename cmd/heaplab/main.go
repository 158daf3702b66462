// Heaplab runs the experiments of the paper on smooth and slim heaps, and prints
// or plots their link and comparison counts. Run it with --help for the options.
package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/smoothsort/smoothsort/internal/lab"
)

func main() {
	out := bufio.NewWriter(os.Stdout)
	if err := cmp.Or(run(out, os.Args[1:]), out.Flush()); err != nil {
		fmt.Fprintln(os.Stderr, "heaplab:", err)
		os.Exit(2)
	}
}

// run carries out a command line. It need not check each write, because out.Flush returns the first error.
func run(out *bufio.Writer, args []string) error {
	s, err := parse(args)
	switch {
	case err != nil:
		return fmt.Errorf("%w\nTry 'heaplab --help' for more information", err)
	case s.help:
		_, err = io.WriteString(out, usage)
		return err
	case s.family != "":
		return generate(out, s)
	}
	if s.plotDir != "" {
		if err := os.MkdirAll(s.plotDir, 0o777); err != nil {
			return err
		}
	}
	if s.csv {
		fmt.Fprintln(out, csvHeader)
	}
	for _, e := range s.experiments {
		points, err := measure(e, s.Options)
		if err == nil && s.plotDir != "" {
			err = plot(s.plotDir, e, points, s.AsPublished)
		}
		if err != nil {
			return err
		}
		if s.csv {
			writeCSV(out, e, points)
		} else {
			writeTable(out, e, points)
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func measure(e lab.Experiment, options lab.Options) ([]lab.Point, error) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		bar := progressbar.NewOptions(e.NumInputs(), progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(e.Name),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
		options.Progress = func() { _ = bar.Add(1) } // a bar that fails is no reason to stop
	}
	return e.Run(context.Background(), options)
}
