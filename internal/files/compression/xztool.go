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

// xzThreadMemory is what xz -1 says that each of its threads may take.
const xzThreadMemory = 18 << 20

// hasThreadOptions reports whether xz is 5.4 or later, by what it probeOutput for its probe.
func hasThreadOptions(probeOutput string) bool {
	const minVersion = 50040002
	var version int
	_, _ = fmt.Sscanf(probeOutput, "XZ_VERSION=%d", &version) // or else it is taken for old
	return version >= minVersion
}

// xzCompressArgs returns the arguments with which xz writes what "xz -T0 -1" does.
func xzCompressArgs(probeOutput string, workers int) []string {
	threads := fmt.Sprint("--threads=", workers)
	if workers == 1 && hasThreadOptions(probeOutput) {
		threads = "--threads=+1" // whose bytes are those of any other number
	}
	return []string{"-1", threads}
}

// openWithXZTool returns nil if the library must do.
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
		// A thread has a dictionary, a block to read and two to write. By default a block is three
		// dictionaries or 1 MiB. Given less memory than they need, xz starts fewer threads.
		const budgetDivisor = 4
		perThread := 8 * max(block.dictionarySize, 1<<20)
		memory := max(min(int64(in.Workers)*perThread, in.Budget()/budgetDivisor), 1) // 0 would mean its default
		in.reserveMemory(memory + toolMemory)
		return append(args, fmt.Sprint("--threads=", in.Workers), fmt.Sprint("--memlimit-mt-decompress=", memory))
	})
}
