package parallel

// A Pipeline works on several parts of a stream at once, and hands them back in
// order. The caller alone reads the stream, so it never has to wait for a
// goroutine that is stuck in a read.
//
// Parts are values of type T, which are used again and again for their buffers.
type Pipeline[T any] struct {
	slots    []slot[T]
	head     int // the oldest part under way
	inFlight int // how many are

	running chan struct{} // has an element for each part that is being worked on; nil for no limit
}

type slot[T any] struct {
	part T
	done chan error
}

// NewPipeline returns a Pipeline that keeps the given number of workers busy.
// With one, the caller does the work.
func NewPipeline[T any](workers int) *Pipeline[T] {
	slots := 1
	if workers > 1 {
		slots = workers + 1 // one for the part that the caller is using
	}
	return newPipeline[T](slots)
}

// NewDeepPipeline returns a Pipeline with two parts for each worker, of which only one is worked on at
// a time. A part that takes longer than usual then does not hold up the other workers.
func NewDeepPipeline[T any](workers int) *Pipeline[T] {
	if workers < 2 {
		return newPipeline[T](1)
	}
	p := newPipeline[T](2 * workers)
	p.running = make(chan struct{}, workers)
	return p
}

func newPipeline[T any](slots int) *Pipeline[T] {
	p := &Pipeline[T]{slots: make([]slot[T], slots)}
	for i := range p.slots {
		p.slots[i].done = make(chan error, 1)
	}
	return p
}

// Len returns the number of parts under way.
func (p *Pipeline[T]) Len() int { return p.inFlight }

// Cap returns how many parts there are.
func (p *Pipeline[T]) Cap() int { return len(p.slots) }

// Spare returns the part to fill in for the next Start, or nil if all are under way.
func (p *Pipeline[T]) Spare() *T {
	if p.inFlight == len(p.slots) {
		return nil
	}
	return &p.tail().part
}

func (p *Pipeline[T]) tail() *slot[T] { return &p.slots[(p.head+p.inFlight)%len(p.slots)] }

// Start has work done on the spare part.
func (p *Pipeline[T]) Start(work func(*T) error) {
	s := p.tail()
	p.inFlight++
	do := func() {
		s.done <- Guard(func() error {
			if p.running != nil {
				p.running <- struct{}{}
				defer func() { <-p.running }()
			}
			return work(&s.part)
		})
	}
	if len(p.slots) == 1 {
		do()
	} else {
		go do()
	}
}

// Next waits for the oldest part, which is the caller's until it calls Spare.
func (p *Pipeline[T]) Next() (*T, error) {
	s := &p.slots[p.head]
	p.head = (p.head + 1) % len(p.slots)
	p.inFlight--
	return &s.part, <-s.done
}

// Close waits for the parts that are under way, and drops them.
func (p *Pipeline[T]) Close() {
	for p.inFlight > 0 {
		_, _ = p.Next()
	}
}
