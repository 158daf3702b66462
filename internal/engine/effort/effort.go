// Package effort decides how hard each part of a run is compressed.
//
// A Chooser picks the level of compression, and is called adaptive if that level is not fixed. An
// adaptive Chooser decides in two steps. The free disk space sets a minimum level (space.go). Among
// the levels that remain, it picks the one that recent timings predict to be the fastest
// (speed.go).
//
// Data is called "text" before any compression, "coded" after front coding, and "stored" as it goes to disk.
package effort

// A Level says how much compression a block gets.
type Level uint8

// The levels, from the cheapest to compute to the one with the smallest output.
const (
	None  Level = iota // no compression
	Lines              // front coding only, which removes shared prefixes and repeated lines
	S2                 // front coding, then S2
	Zstd               // front coding, then zstd

	numLevels
)
