package heap

// An Option configures a [Heap]. It is a [Kind], a [DecreaseMethod] or a
// [DeleteMethod]; the defaults are Smooth, SimpleDecrease and EagerDelete.
type Option interface{ apply(*config) }

type config struct {
	kind     Kind
	decrease DecreaseMethod
	delete   DeleteMethod
}

// DecreaseMethod is a way to carry out [Heap.DecreaseKey].
type DecreaseMethod uint8

const (
	// SimpleDecrease moves the item and its subtree to the root list.
	SimpleDecrease DecreaseMethod = iota
	// BufferedDecrease is Elmasry's method. Decreased items wait in a buffer
	// until there are lg n of them, and are then sorted and linked into one tree.
	BufferedDecrease
)

// DeleteMethod is a way to carry out [Heap.Delete].
type DeleteMethod uint8

const (
	// EagerDelete links the item's children into one tree, which takes its place.
	EagerDelete DeleteMethod = iota
	// LazyDelete puts the item's children in its place as they are.
	LazyDelete
	// DeleteViaMin decreases the item's key to minus infinity and deletes the minimum.
	DeleteViaMin
)

func (k Kind) apply(c *config)           { c.kind = k }
func (m DecreaseMethod) apply(c *config) { c.decrease = m }
func (m DeleteMethod) apply(c *config)   { c.delete = m }
