package records

import "github.com/smoothsort/smoothsort/internal/sys/scan"

// firstLineWhere returns the bounds of the first whole line of text that passes a test, or zeros if there is
// none. text may start in the middle of a line, so its first line is skipped. Lines include their LF.
func firstLineWhere(text []byte, passes func(line []byte) bool) (start, end int) {
	for at := len(lineAt(text, 0)); ; {
		line := lineAt(text, at)
		if len(line) == 0 {
			return 0, 0
		}
		if passes(line) {
			return at, at + len(line)
		}
		at += len(line)
	}
}

// lastLineWhere returns the bounds of the last whole line of text that passes a test, or zeros if there is
// none. text must start at the start of a line. Lines include their LF.
func lastLineWhere(text []byte, passes func(line []byte) bool) (start, end int) {
	for end = scan.LastIndex(text, '\n') + 1; end > 0; end = start {
		start = scan.LastIndex(text[:end-1], '\n') + 1
		if passes(text[start:end]) {
			return start, end
		}
	}
	return 0, 0
}
