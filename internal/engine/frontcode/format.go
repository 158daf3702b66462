// Package frontcode compresses sorted lines by what each shares with the one above. That
// costs little more than copying them, and tells whoever decodes them where each line ends
// and where it first differs, which is what a merge would otherwise have to find out.
//
// # Format
//
// A line is split into the longest prefix that it shares with the line above, and its tail,
// without the delimiter. The tails and the numbers are kept apart, so that a general
// compressor finds in the tails the matches that it would find in the text.
//
//	                                    4                1
//	coded  | tail … | record … | size of the records | delimiter |
//
//	         1         1           2        2
//	short  | shared  | tail size |                       shared is below 255
//	long   | 255     | 0         | shared | tail size |
//	repeat | 255     | copies    |                       of the line above, 1 to 255
//
// Integers are little-endian. The first line shares nothing.
package frontcode

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// MaxText is the most text that is coded at once. With the room that Decode needs beyond
// it, that is 64 KiB.
const MaxText = 64<<10 - mem.Slack

const (
	escape    = 255
	maxCopies = 255

	recordSize      = 2
	longRecordExtra = 4 // what a long record has beyond that
	trailerSize     = 5
)
