package smoothsort

import (
	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/job"
)

// Stats describes a finished job. Its JSON form is that of --stats=json.
type Stats struct {
	Lines   int64   `json:"lines"` // lines or records read, not counting headers
	Bytes   int64   `json:"bytes"` // the size of those lines as they were sorted, which for records includes their encoded keys
	Runs    int     `json:"runs"`  // sorted runs; at most 1 if the input fit in memory
	Seconds float64 `json:"seconds"`

	// InputBytes is the size of all the input that was read, with headers, and after any decompression.
	InputBytes int64 `json:"input_bytes"`

	// The presorted blocks that were found, and the fraction of all lines that is in them.
	Blocks     int64   `json:"blocks"`
	BlockShare float64 `json:"block_share"`

	Sort  SortStats  `json:"sort"`
	Merge MergeStats `json:"merge"`
	Spill SpillStats `json:"spill"`
}

// SortStats is the work of the heaps that sorted runs.
type SortStats struct {
	Heap heap.Kind `json:"heap"`
	heap.Counts
	MeanHeapSize float64 `json:"mean_heap_size"` // in lines
}

// MergeStats is the work of the heaps that merged.
type MergeStats struct {
	Heap heap.Kind `json:"heap"`
	heap.Counts
	Passes int `json:"passes"` // 0 if there was nothing to merge
}

// SpillStats is what was written to temporary space, in all passes.
type SpillStats struct {
	Codec       codec.Kind `json:"codec"`
	RawBytes    int64      `json:"raw_bytes"`
	StoredBytes int64      `json:"stored_bytes"`

	// How many of RawBytes were stored by each method. Bytes given to
	// Options.CompressProgram are in none of these.
	NoneBytes  int64 `json:"none_bytes"`  // stored unchanged
	LinesBytes int64 `json:"lines_bytes"` // only shared prefixes and repeated lines were removed
	S2Bytes    int64 `json:"s2_bytes"`
	ZstdBytes  int64 `json:"zstd_bytes"`
}

func publicStats(s job.Stats) Stats {
	return Stats{
		Lines:      s.Lines,
		Bytes:      s.Bytes,
		Runs:       s.Runs,
		Seconds:    s.Seconds,
		InputBytes: s.InputBytes,
		Blocks:     s.Blocks,
		BlockShare: s.BlockShare,
		Sort:       SortStats(s.Sort),
		Merge:      MergeStats(s.Merge),
		Spill:      SpillStats(s.Spill),
	}
}

// A Phase is a part of a job.
type Phase string

// The phases of a job. Merge and Check stream their input, and report only
// Reading.
const (
	Reading Phase = "reading" // reading the input, and sorting and spilling runs
	Merging Phase = "merging" // merging runs into fewer runs
	Writing Phase = "writing"
)

// Progress says how far a phase has come, in bytes. Total is an estimate, and 0
// if there is none.
type Progress struct {
	Phase       Phase
	Done, Total int64
}
