package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/job"
)

// statistics is what --stats shows.
type statistics struct {
	job.Stats
	Cluster *cluster.TaskStats `json:"cluster,omitempty"`
}

func printStats(w io.Writer, s statistics, format string) error {
	if format == "json" {
		return json.NewEncoder(w).Encode(s)
	}
	perLine := func(kind heap.Kind, c heap.Counts) string {
		lines := float64(max(s.Lines, 1))
		return fmt.Sprintf("%s heap, %.2f links and %.2f comparisons a line", kind, float64(c.Links)/lines, float64(c.Comparisons)/lines)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "input  %s, %s, %s, %.3f s\n", plural(s.Lines, "line", "lines"), formatBytes(s.InputBytes), plural(int64(s.Runs), "run", "runs"), s.Seconds)
	if s.Runs > 0 {
		fmt.Fprintf(&b, "sort   %s, mean heap size %.1f\n", perLine(s.Sort.Heap, s.Sort.Counts), s.Sort.MeanHeapSize)
	}
	if s.Blocks > 0 {
		fmt.Fprintf(&b, "blocks %s, with %.1f%% of the lines\n", plural(s.Blocks, "sorted block", "sorted blocks"), 100*s.BlockShare)
	}
	if s.Merge.Passes > 0 {
		fmt.Fprintf(&b, "merge  %s, %s\n", perLine(s.Merge.Heap, s.Merge.Counts), plural(int64(s.Merge.Passes), "pass", "passes"))
	}
	if s.Spill.RawBytes > 0 {
		fmt.Fprintf(&b, "spill  %s stored as %s (%.0f%%)\n", formatBytes(s.Spill.RawBytes), formatBytes(s.Spill.StoredBytes),
			100*float64(s.Spill.StoredBytes)/float64(s.Spill.RawBytes))
	}
	if shares := codecShares(s.Spill); shares != nil {
		fmt.Fprintf(&b, "codec  %s\n", strings.Join(shares, ", "))
	}
	if c := s.Cluster; c != nil {
		fmt.Fprintf(&b, "tasks  %d to sort and %d to merge, %d reused; the largest range is %.2f times the mean\n", c.SortTasks, c.MergeTasks, c.Reused, c.LargestRange)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// codecShares returns the share of the spilled bytes at each level of compression, as in "12.5% with s2".
func codecShares(s job.SpillStats) (shares []string) {
	add := func(bytes int64, label string) {
		const minPercent = 0.05 // anything less would be printed as 0.0%
		if percent := 100 * float64(bytes) / float64(max(s.RawBytes, 1)); percent >= minPercent {
			shares = append(shares, fmt.Sprintf("%.1f%% %s", percent, label))
		}
	}
	add(s.LinesBytes, "by lines alone")
	add(s.S2Bytes, "with s2")
	add(s.ZstdBytes, "with zstd")
	add(s.NoneBytes, "uncompressed")
	return shares
}

func plural(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

func formatBytes(n int64) string {
	if n < 1024 {
		return fmt.Sprint(n, " B")
	}
	size := float64(n) / 1024
	units := "KMGTPE"
	for ; size >= 1000; size /= 1024 { // 1000 rather than 1024, so that 1010 KiB is shown as 1.0 MiB
		units = units[1:]
	}
	return fmt.Sprintf("%.1f %ciB", size, units[0])
}
