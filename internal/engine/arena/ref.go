package arena

// A Ref is a stretch of some text: 40 bits of offset, 4 for how many further copies
// of it the Ref stands for, and 20 of length. Longer lines have a length of
// MaxLength, and their end is searched for when needed. The text always goes on for
// mem.Slack bytes after its last stretch.
type Ref uint64

// The size of a Ref, its parts and their limits. Adding OneCopy makes it stand for one more.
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

// NewRef returns one that stands for no copies.
func NewRef(offset, length int) Ref { return Ref(offset)<<offsetShift | Ref(min(length, MaxLength)) }

// Offset returns where the stretch starts.
func (r Ref) Offset() int { return int(r >> offsetShift) }

// Length returns its length, up to MaxLength.
func (r Ref) Length() int { return int(r & MaxLength) }

// Copies returns how many further copies r stands for.
func (r Ref) Copies() int { return int(r >> lengthBits & MaxCopies) }

// WithOffset returns r for the same text at another offset.
func (r Ref) WithOffset(offset int) Ref { return Ref(offset)<<offsetShift | r&(1<<offsetShift-1) }

// Bytes returns the stretch, cut at MaxLength.
func (r Ref) Bytes(text []byte) []byte { return text[r.Offset() : r.Offset()+r.Length()] }

// Count returns how many lines some refs stand for.
func Count(refs []Ref) int {
	n := len(refs)
	for _, r := range refs {
		n += r.Copies()
	}
	return n
}
