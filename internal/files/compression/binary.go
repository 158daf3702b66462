package compression

import "bytes"

// binaryHeadSize is the size of the start of a file in which any NUL byte shows that the file is binary.
const binaryHeadSize = 8 << 10

// A binaryDetector tells whether decompressed data is binary, as that of a BAM file or a tar archive is.
//
// Data is binary if it has a NUL byte near its start, or anywhere a NUL byte that is followed by a control
// character below the tab. A later run of NUL bytes is not enough by itself, because a crash can leave one in a log.
// Data that starts with the byte-order mark of UTF-16 is text. The result does not depend on how the data is
// divided among the calls of scan.
type binaryDetector struct {
	scanned  int64 // the number of bytes so far
	start    [2]byte
	afterNUL bool // the last byte so far is NUL
}

// scan reports whether the next part of the data shows it to be binary.
func (d *binaryDetector) scan(data []byte) bool {
	if len(data) == 0 {
		return false
	}
	offset, afterNUL := d.scanned, d.afterNUL
	d.scanned += int64(len(data))
	d.afterNUL = data[len(data)-1] == 0
	copy(d.start[min(offset, int64(len(d.start))):], data)
	if start := string(d.start[:]); start == "\xFF\xFE" || start == "\xFE\xFF" {
		return false
	}

	isControl := func(c byte) bool { return 0 < c && c < '\t' }
	if afterNUL && isControl(data[0]) {
		return true
	}
	for at := 0; ; at++ {
		distance := bytes.IndexByte(data[at:], 0)
		if distance < 0 {
			return false
		}
		at += distance
		if offset+int64(at) < binaryHeadSize || at+1 < len(data) && isControl(data[at+1]) {
			return true
		}
	}
}
