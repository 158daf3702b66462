package job

import (
	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

// Stats describes a finished job. Its JSON form is that of --stats=json.
type Stats struct {
	Lines   int64   `json:"lines"` // read, without headers
	Bytes   int64   `json:"bytes"` // in those lines as the engine saw them, which for records includes their keys
	Runs    int     `json:"runs"`  // sorted; 1 if the input fit in memory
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

// SortStats describes the work of the heaps that sorted runs.
type SortStats struct {
	Heap heap.Kind `json:"heap"`
	heap.Counts
	MeanHeapSize float64 `json:"mean_heap_size"` // in lines
}

// MergeStats describes the work of the heaps that merged runs or inputs.
type MergeStats struct {
	Heap heap.Kind `json:"heap"`
	heap.Counts
	Passes int `json:"passes"` // 0 if there was nothing to merge
}

// SpillStats describes what was written to temporary space, in all passes.
type SpillStats struct {
	Codec       codec.Kind `json:"codec"`
	RawBytes    int64      `json:"raw_bytes"`
	StoredBytes int64      `json:"stored_bytes"`

	// These fields divide RawBytes by how it was compressed. None of them counts the bytes that
	// went through CompressProgram.
	NoneBytes  int64 `json:"none_bytes"`  // not compressed
	LinesBytes int64 `json:"lines_bytes"` // only shared prefixes and repeats were removed
	S2Bytes    int64 `json:"s2_bytes"`
	ZstdBytes  int64 `json:"zstd_bytes"`
}

// Add adds the work of another part of the same job.
func (s *Stats) Add(part Stats) {
	weightedMean := func(ours, theirs float64) float64 {
		return (ours*float64(s.Lines) + theirs*float64(part.Lines)) / float64(max(s.Lines+part.Lines, 1))
	}
	s.BlockShare = weightedMean(s.BlockShare, part.BlockShare)
	s.Sort.MeanHeapSize = weightedMean(s.Sort.MeanHeapSize, part.Sort.MeanHeapSize)
	s.Lines += part.Lines
	s.Bytes += part.Bytes
	s.InputBytes += part.InputBytes
	s.Runs += part.Runs
	s.Blocks += part.Blocks
	s.Sort.Heap = part.Sort.Heap
	s.Merge.Heap = part.Merge.Heap
	s.Spill.Codec = part.Spill.Codec
	s.addWork(part)
}

// addWork adds the part's heap counts and spill sizes, but not its counts of lines and bytes read.
func (s *Stats) addWork(part Stats) {
	s.Sort.Counts.Add(part.Sort.Counts)
	s.Merge.Counts.Add(part.Merge.Counts)
	s.Merge.Passes = max(s.Merge.Passes, part.Merge.Passes)
	s.Spill.RawBytes += part.Spill.RawBytes
	s.Spill.StoredBytes += part.Spill.StoredBytes
	s.Spill.NoneBytes += part.Spill.NoneBytes
	s.Spill.LinesBytes += part.Spill.LinesBytes
	s.Spill.S2Bytes += part.Spill.S2Bytes
	s.Spill.ZstdBytes += part.Spill.ZstdBytes
}

// AddEfforts adds the number of bytes that were spilled at each level of compression.
func (s *SpillStats) AddEfforts(t effort.Totals) {
	s.NoneBytes += t[effort.None]
	s.LinesBytes += t[effort.Lines]
	s.S2Bytes += t[effort.S2]
	s.ZstdBytes += t[effort.Zstd]
}
