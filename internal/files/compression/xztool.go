package compression

import (
	"fmt"
	"io"
)

var xzTool = tool{
	name:     "xz",
	settings: []string{"XZ_OPT", "XZ_DEFAULTS"},
	probe:    []string{"--robot", "--version"},
	proof:    "XZ_VERSION=",
	cutShort: "Unexpected end of input",
	damaged:  []string{"data is corrupt", "format not recognized"},
	compress: xzCompressing,
}

// xzThreadMemory is what xz -1 says that each of its threads may take.
const xzThreadMemory = 18 << 20

// hasThreadOptions reports whether xz is 5.4 or later, by what it printed for its probe.
func hasThreadOptions(printed string) bool {
	const least = 50040002
	var version int
	_, _ = fmt.Sscanf(printed, "XZ_VERSION=%d", &version) // or else it is taken for old
	return version >= least
}

// xzCompressing returns the arguments with which xz writes what "xz -T0 -1" does.
func xzCompressing(printed string, workers int) []string {
	threads := fmt.Sprint("--threads=", workers)
	if workers == 1 && hasThreadOptions(printed) {
		threads = "--threads=+1" // whose bytes are those of any other number
	}
	return []string{"-1", threads}
}

// readThroughXZ returns nil if the library must do.
func readThroughXZ(in *input, streams *xzStreams) io.ReadCloser {
	block := firstXZBlock(in.Reader)
	if !block.filtered && in.smallAmongMany() { // the library lacks the newest filters
		return nil
	}
	return in.readThrough(&xzTool, streams, func(printed string) []string {
		args := []string{"--decompress", "--format=xz", fmt.Sprint("--memlimit-decompress=", in.largestWindow()+toolMemory)}
		if !block.sized || in.Workers == 1 || !hasThreadOptions(printed) {
			return append(args, "--threads=1")
		}
		// A thread has a dictionary, a block to read and two to write. By default a block is three
		// dictionaries or 1 MiB. Given less memory than they need, xz starts fewer threads.
		const budgetShare = 4
		each := 8 * max(block.dictionary, 1<<20)
		memory := max(min(int64(in.Workers)*each, in.Budget()/budgetShare), 1) // 0 would mean its default
		in.use(memory + toolMemory)
		return append(args, fmt.Sprint("--threads=", in.Workers), fmt.Sprint("--memlimit-mt-decompress=", memory))
	})
}
