package arena

// A Ref locates a line or a key in some text. From the highest bit down, it
// has:
//
//	40 bits  the offset
//	 4 bits  the number of further copies of the line that the Ref stands for
//	20 bits  the length
//
// A longer line is recorded with the length MaxLength, and its end is searched
// for when needed. The text always extends mem.Slack bytes past its last line.
type Ref uint64

// The size of a Ref, its fields and their limits. Adding OneCopy to a Ref
// increments its number of copies.
const (
	RefSize     = 8
	lengthBits  = 20
	CopyBits    = 4
	offsetShift = lengthBits + CopyBits

	MaxLength = 1<<lengthBits - 1
	MaxCopies = 1<<CopyBits - 1
	MaxOffset = 1<<(64-offsetShift) - 1

	OneCopy Ref = 1 << lengthBits
)

// NewRef returns a Ref that stands for no further copies.
func NewRef(offset, length int) Ref { return Ref(offset)<<offsetShift | Ref(min(length, MaxLength)) }

// Offset returns where r starts in its text.
func (r Ref) Offset() int { return int(r >> offsetShift) }

// Length returns the length of r, capped at MaxLength.
func (r Ref) Length() int { return int(r & MaxLength) }

// Copies returns how many further copies r stands for.
func (r Ref) Copies() int { return int(r >> lengthBits & MaxCopies) }

// WithOffset returns r with another offset, and the same length and copies.
func (r Ref) WithOffset(offset int) Ref { return Ref(offset)<<offsetShift | r&(1<<offsetShift-1) }

// Bytes returns the part of text that r locates, truncated to MaxLength.
func (r Ref) Bytes(text []byte) []byte { return text[r.Offset() : r.Offset()+r.Length()] }

// Count returns how many lines refs stand for, including copies.
func Count(refs []Ref) int {
	n := len(refs)
	for _, r := range refs {
		n += r.Copies()
	}
	return n
}
