// Package effort decides how hard each part of a run is compressed: as hard as the disk's
// speed and its free space call for.
package effort

// A Level is how a block is stored.
type Level uint8

// The levels, from the cheapest to the smallest.
const (
	None  Level = iota // as it is
	Lines              // by its lines' shared prefixes and repeats
	S2                 // with S2 on top
	Zstd               // with zstd on top

	numLevels
)
