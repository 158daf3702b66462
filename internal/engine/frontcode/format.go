// Package frontcode compresses sorted lines by front coding: each line is stored without the prefix that it
// shares with the line above. That costs little more than copying the lines. The decoder also learns where each
// line ends and where it first differs from the line above, which a merge would otherwise have to find out.
//
// # Format
//
// A line is split into the longest prefix that it shares with the line above, and its tail,
// without the delimiter. A record holds the sizes of those two parts. The tails are stored apart
// from the records, so that a general compressor finds the same matches in the tails as it would in the text.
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

// MaxText is the most text that can be coded at once. Together with the spare capacity that Decode needs, it
// makes 64 KiB.
const MaxText = 64<<10 - mem.Slack

const (
	escape    = 255
	maxCopies = 255

	recordSize      = 2
	longRecordExtra = 4 // the bytes that a long record has beyond recordSize
	trailerSize     = 5
)
