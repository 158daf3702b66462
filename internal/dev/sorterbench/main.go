// Sorterbench times the Sorter of package smoothsort against github.com/lanrat/extsort, and prints a table in
// Markdown. Run it from the top of a checkout:
//
//	go run -C internal/dev/sorterbench . [-megabytes N] [-rounds N] [-run REGEXP]
//
// Each sort runs in a process of its own, so that its peak memory can be measured. The time covers making the
// records, sorting them, reading them all back and checking their order.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// ourMemory is the budget of smoothsort.
const ourMemory = 64 << 20

// chunkSizes are the sizes in bytes of the chunks that extsort is tried with. It has no memory budget, and
// holds several chunks at once. It is fastest if a chunk fits in the processor's cache.
var chunkSizes = []int{2 << 20, 16 << 20, 64 << 20}

// A trial is one sort, as the parent process describes it to a child.
type trial struct {
	Workload  int  // an index of workloads
	Bytes     int  // the total size of the records
	ChunkSize int  // of extsort, in bytes; 0 selects smoothsort
	Verify    bool // also compare checksums of the input and the output, which is slow
}

// A result is what a child process reports.
type result struct {
	Time    time.Duration
	PeakMiB int // 0 if unknown
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("sorterbench: ")
	megabytes := flag.Int("megabytes", 1000, "the size of the records of each workload")
	rounds := flag.Int("rounds", 5, "how many times each sort is timed")
	filter := regexp.MustCompile("")
	flag.TextVar(filter, "run", filter, "measure only the workloads whose names match")
	isChild := flag.Bool("child", false, "only run the sort that standard input describes")
	flag.Parse()

	var err error
	switch {
	case flag.NArg() > 0 || *megabytes < 1 || *rounds < 1:
		flag.Usage()
		os.Exit(2)
	case *isChild:
		err = serveTrial()
	default:
		err = printTable(*megabytes*1e6, *rounds, filter)
	}
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
}

func printTable(bytes, rounds int, filter *regexp.Regexp) error {
	fmt.Printf("| records | smoothsort in %d MiB |", ourMemory>>20)
	for _, size := range chunkSizes {
		fmt.Printf(" extsort, chunks of %d MiB | **ratio** |", size>>20)
	}
	fmt.Printf("\n|---|---|%s\n", strings.Repeat("---|---|", len(chunkSizes)))

	for i, w := range workloads {
		if !filter.MatchString(w.name) {
			continue
		}
		trials := []trial{{Workload: i, Bytes: bytes}}
		for _, size := range chunkSizes {
			trials = append(trials, trial{Workload: i, Bytes: bytes, ChunkSize: size})
		}
		results, err := measure(trials, rounds)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		ours := results[0]
		fmt.Printf("| %s | %s |", w.name, summarize(ours))
		for _, theirs := range results[1:] {
			fmt.Printf(" %s | **%.1f×** |", summarize(theirs), medianRatio(theirs, ours))
		}
		fmt.Println()
	}
	return nil
}

// measure verifies each trial, and then returns its results for each round. The trials take turns in a random order.
func measure(trials []trial, rounds int) ([][]result, error) {
	for _, t := range trials {
		t.Verify = true
		if _, err := runInChild(t); err != nil {
			return nil, err
		}
	}
	results := make([][]result, len(trials))
	for range rounds {
		for _, i := range rand.Perm(len(trials)) {
			r, err := runInChild(trials[i])
			if err != nil {
				return nil, err
			}
			results[i] = append(results[i], r)
		}
	}
	return results, nil
}

// summarize returns the median time and the highest peak of memory.
func summarize(results []result) string {
	var seconds []float64
	peak := 0
	for _, r := range results {
		seconds = append(seconds, r.Time.Seconds())
		peak = max(peak, r.PeakMiB)
	}
	if peak == 0 {
		return fmt.Sprintf("%.2f s", median(seconds))
	}
	return fmt.Sprintf("%.2f s, %d MiB", median(seconds), peak)
}

// medianRatio compares times within each round, since the speed of a shared machine changes from round to round.
func medianRatio(theirs, ours []result) float64 {
	var ratios []float64
	for i := range ours {
		ratios = append(ratios, theirs[i].Time.Seconds()/ours[i].Time.Seconds())
	}
	return median(ratios)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func runInChild(t trial) (r result, err error) {
	self, err := os.Executable()
	if err != nil {
		return r, err
	}
	request, err := json.Marshal(t)
	if err != nil {
		return r, err
	}
	child := exec.Command(self, "-child")
	child.Stdin = strings.NewReader(string(request))
	child.Stderr = os.Stderr
	response, err := child.Output()
	if err != nil {
		return r, err
	}
	err = json.Unmarshal(response, &r)
	return r, err
}

// serveTrial is the main function of a child process.
func serveTrial() error {
	var t trial
	if err := json.NewDecoder(os.Stdin).Decode(&t); err != nil {
		return err
	}
	text, err := loadText()
	if err != nil {
		return err
	}
	w := workloads[t.Workload]
	start := time.Now()
	if err := w.sort(newGenerator(t, w.recordSize, text)); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result{time.Since(start), peakMiB()})
}

// peakMiB returns the peak resident size of this process, or 0 if the system is not Linux.
func peakMiB() int {
	status, _ := os.ReadFile("/proc/self/status")
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	_, _ = fmt.Sscan(line, &kibibytes)
	return kibibytes >> 10
}
