package compression

import (
	"fmt"
	"io"
)

var xzTool = tool{
	name:             "xz",
	optionVariables:  []string{"XZ_OPT", "XZ_DEFAULTS"},
	probeArgs:        []string{"--robot", "--version"},
	probePrefix:      "XZ_VERSION=",
	truncatedMessage: "Unexpected end of input",
	corruptMessages:  []string{"data is corrupt", "format not recognized"},
	compressArgs:     xzCompressArgs,
}

// xzThreadMemory is the memory that each thread of "xz -1" may need, as xz itself reports it.
const xzThreadMemory = 18 << 20

// hasThreadOptions reports whether the probe's output shows xz 5.4 or later, which has --threads=+1 and
// --memlimit-mt-decompress.
func hasThreadOptions(probeOutput string) bool {
	const minVersion = 50040002
	var version int
	_, _ = fmt.Sscanf(probeOutput, "XZ_VERSION=%d", &version) // an unreadable version counts as old
	return version >= minVersion
}

// xzCompressArgs returns the arguments that make xz write the same bytes as "xz -T0 -1".
func xzCompressArgs(probeOutput string, workers int) []string {
	threads := fmt.Sprint("--threads=", workers)
	if workers == 1 && hasThreadOptions(probeOutput) {
		threads = "--threads=+1" // one thread, but the same output as with several
	}
	return []string{"-1", threads}
}

// openWithXZTool starts xz to decompress streams. It returns nil if the library should be used instead.
func openWithXZTool(in *input, streams *xzStreams) io.ReadCloser {
	block := firstXZBlock(in.Reader)
	if !block.hasExtraFilters && in.tooSmallForTool() { // the library lacks the newest filters
		return nil
	}
	return in.openWithTool(&xzTool, streams, func(probeOutput string) []string {
		args := []string{"--decompress", "--format=xz", fmt.Sprint("--memlimit-decompress=", in.maxWindow()+toolMemory)}
		if !block.hasSizes || in.Workers == 1 || !hasThreadOptions(probeOutput) {
			return append(args, "--threads=1")
		}
		// Each thread holds a dictionary, one input block and two output blocks. By default a block is three
		// times the dictionary, and at least 1 MiB. If the memory limit is too low, xz starts fewer threads.
		const budgetDivisor = 4
		perThread := 8 * max(block.dictionarySize, 1<<20)
		memory := max(min(int64(in.Workers)*perThread, in.Budget()/budgetDivisor), 1) // 0 would select xz's default limit
		in.reserveMemory(memory + toolMemory)
		return append(args, fmt.Sprint("--threads=", in.Workers), fmt.Sprint("--memlimit-mt-decompress=", memory))
	})
}
