package records

import "slices"

// Only a count of all earlier lines tells for certain where a record of a fixed number of lines starts. A
// file can be read on several cores, or be cut for a cluster, only if that place can be guessed from the
// text around it. The guess is checked later, since the text before a right cut ends with a whole record.

// A signature has an element for each line of a record. It is the byte with which that line starts in all
// of an input's first records, or anyByte. For FASTQ it is @, anyByte, + and anyByte.
type signature []int

const anyByte = -1

// newSignature returns the signature of an input whose first lines are given, without their LFs. It
// returns nil if there are too few of them, or if the signature could not tell a record's first line from
// its other lines.
func newSignature(lines [][]byte, linesPerRecord int) signature {
	const leastRecords = 4
	if len(lines)/leastRecords < linesPerRecord {
		return nil
	}
	starts := make([]int, len(lines))
	for i, line := range lines {
		starts[i] = '\n'
		if len(line) > 0 {
			starts[i] = int(line[0])
		}
	}
	s := signature(slices.Clone(starts[:linesPerRecord]))
	for i, start := range starts {
		if s[i%len(s)] != start {
			s[i%len(s)] = anyByte
		}
	}
	if _, ok := s.firstRecord(starts); !ok {
		return nil
	}
	return s
}

// guessStart implements format.Divider.FindRecord.
func (s signature) guessStart(text []byte) int {
	const leastRecords, mostRecords = 2, 8
	var offsets, starts []int
	for at := len(lineAt(text, 0)); len(lineAt(text, at)) > 0 && len(starts) < mostRecords*len(s); at += len(lineAt(text, at)) {
		offsets = append(offsets, at)
		starts = append(starts, int(text[at]))
	}
	if len(starts) < leastRecords*len(s) {
		return 0
	}
	first, ok := s.firstRecord(starts)
	if !ok {
		return 0
	}
	return offsets[first]
}

// firstRecord returns the index of the first line that starts a record, given the first bytes of some
// consecutive lines. It reports false unless exactly one index agrees with the signature.
func (s signature) firstRecord(starts []int) (first int, ok bool) {
	agreeing := 0
	for index := range s {
		if s.agrees(starts[index:]) {
			first = index
			agreeing++
		}
	}
	return first, agreeing == 1
}

// agrees reports whether lines with the given first bytes could be a series of records.
func (s signature) agrees(starts []int) bool {
	for i, start := range starts {
		if want := s[i%len(s)]; want != anyByte && want != start {
			return false
		}
	}
	return true
}
