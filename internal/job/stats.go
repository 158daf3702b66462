package job

import (
	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
)

// Stats describes a finished job. Its JSON form is that of --stats=json.
type Stats struct {
	Lines   int64   `json:"lines"` // read, without headers
	Bytes   int64   `json:"bytes"` // in those lines, as the engine saw them
	Runs    int     `json:"runs"`  // sorted; 1 if the input fit in memory
	Seconds float64 `json:"seconds"`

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
}
