package order

import (
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// The commonest key of all is one stretch of fields, compared as bytes, with the
// whole line as the last resort. It is made three times for each line that spills,
// so for a short line it has a way of its own, without loops or calls but one.

// isOneField reports whether o's parts are of that shape.
func (o *Order) isOneField() bool {
	asBytes := func(p *part) bool { return p.method == byBytes && !p.filtered && !p.Flags.Has(Reverse|MayMiss) }
	if len(o.parts) > 2 || !o.parts[0].wholeFields || !asBytes(&o.parts[0]) || len(o.rareBlanks) > 0 {
		return false
	}
	return len(o.parts) == 1 || o.parts[1].whole && asBytes(&o.parts[1])
}

// appendOneField appends line's key, or reports false if this way will not do.
func (o *Order) appendOneField(dst, line []byte) (_ []byte, ok bool) {
	if len(line) >= scan.Width || cap(line) < 2*scan.Width || cap(dst)-len(dst) < 2*scan.Width {
		return dst, false
	}
	ends, low := scan.MaskWithLow((*[scan.Width]byte)(line[:scan.Width]), o.enders[0], o.enders[1])
	within := uint64(1)<<(len(line)%scan.Width) - 1
	if o.spec.Separator == "" {
		ends &^= ends<<1 | 1
	}
	start, end, _ := o.parts[0].pickFields(ends, len(line))
	text := line[start:end]

	at := len(dst)
	mem.CopyChunks(dst, at, line, cap(line)-cap(text), scan.Width)
	if len(o.parts) == 1 {
		return dst[:at+len(text)], true
	}
	if low&within != 0 { // such bytes would need escapes
		return dst, false
	}
	dst = dst[:at+len(text)+1+len(line)]
	dst[at+len(text)] = 0
	mem.CopyChunks(dst, at+len(text)+1, line, 0, scan.Width)
	return dst, true
}
