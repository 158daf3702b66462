package blocks

import "github.com/smoothsort/smoothsort/internal/engine/arena"

// A Portion is the lines of a key range that come from one contiguous part of
// the input.
type Portion struct {
	Refs    []arena.Ref
	Symbols []uint64 // for each line, the first few bytes in which keys can differ, if known; empty if Sorted
	Sorted  bool     // the lines are part of a block
	Trend   Trend    // the trend of that block, if Sorted
}

// portionCounts says how the lines of a range are divided between blocks and unsorted portions.
type portionCounts struct {
	blocks             int     // the number of portions that are part of a block
	inBlocks, unsorted int     // numbers of lines
	longest            Portion // the longest of the blocks
}

func countPortions(portions []Portion) (c portionCounts) {
	for _, part := range portions {
		if !part.Sorted {
			c.unsorted += len(part.Refs)
			continue
		}
		c.blocks++
		c.inBlocks += len(part.Refs)
		if len(part.Refs) > len(c.longest.Refs) {
			c.longest = part
		}
	}
	return c
}

func (c portionCounts) mostlyInBlocks() bool { return c.inBlocks >= 2*c.unsorted }

// partitionPortions moves the portions that are part of a block to the front, and returns them and the others. It
// keeps the order of the blocks, and if the blocks are at the front already, of all portions.
func partitionPortions(portions []Portion) (blocks, unsorted []Portion) {
	n := 0
	for i, part := range portions {
		if part.Sorted {
			portions[n], portions[i] = part, portions[n]
			n++
		}
	}
	return portions[:n], portions[n:]
}
