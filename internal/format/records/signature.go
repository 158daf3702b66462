package records

import "slices"

// Only a count of all earlier lines tells for certain where a record of a fixed number of lines starts. A
// file can be read on several cores, or be cut for a cluster, only if that place can be guessed from the
// text around it. The guess is checked later, since the text before a correct cut ends with a whole record.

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
	firstBytes := make([]int, len(lines))
	for i, line := range lines {
		firstBytes[i] = '\n'
		if len(line) > 0 {
			firstBytes[i] = int(line[0])
		}
	}
	s := signature(slices.Clone(firstBytes[:linesPerRecord]))
	for i, first := range firstBytes {
		if s[i%len(s)] != first {
			s[i%len(s)] = anyByte
		}
	}
	if _, ok := s.firstRecord(firstBytes); !ok {
		return nil
	}
	return s
}

// guessStart implements format.Divider.FindRecord.
func (s signature) guessStart(text []byte) int {
	const leastRecords, mostRecords = 2, 8
	var offsets, firstBytes []int
	at := len(lineAt(text, 0)) // the first line may be incomplete
	for len(firstBytes) < mostRecords*len(s) {
		line := lineAt(text, at)
		if len(line) == 0 {
			break
		}
		offsets = append(offsets, at)
		firstBytes = append(firstBytes, int(line[0]))
		at += len(line)
	}
	if len(firstBytes) < leastRecords*len(s) {
		return 0
	}
	first, ok := s.firstRecord(firstBytes)
	if !ok {
		return 0
	}
	return offsets[first]
}

// firstRecord returns the index of the first line that starts a record, given the first bytes of some
// consecutive lines. It reports false unless exactly one index agrees with the signature.
func (s signature) firstRecord(firstBytes []int) (first int, ok bool) {
	agreeing := 0
	for index := range s {
		if s.agrees(firstBytes[index:]) {
			first = index
			agreeing++
		}
	}
	return first, agreeing == 1
}

// agrees reports whether lines with the given first bytes could be a series of records.
func (s signature) agrees(firstBytes []int) bool {
	for i, first := range firstBytes {
		if want := s[i%len(s)]; want != anyByte && want != first {
			return false
		}
	}
	return true
}
