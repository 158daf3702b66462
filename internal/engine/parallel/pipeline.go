package parallel

// A Pipeline processes several parts of a stream in parallel, and returns them in their original order. The
// caller gets a free part from FreePart, fills it, calls Start, and later collects it with Next. Only the caller
// reads the stream, so it never has to wait for a goroutine that is blocked in a read.
//
// Parts are values of type T. They are reused, so that their buffers are allocated only once.
type Pipeline[T any] struct {
	slots    []slot[T]
	head     int // the slot of the oldest part in flight
	inFlight int // the number of parts that have been started and not yet returned by Next

	running chan struct{} // a semaphore that limits how many parts are processed at once, or nil
}

type slot[T any] struct {
	part T
	done chan error
}

// NewPipeline returns a Pipeline that keeps the given number of workers busy. With one worker, Start does the
// work on the caller's goroutine.
func NewPipeline[T any](workers int) *Pipeline[T] {
	slots := 1
	if workers > 1 {
		slots = workers + 1 // one for the part that the caller is using
	}
	return newPipeline[T](slots)
}

// NewDeepPipeline returns a Pipeline with two parts per worker, which processes only as many parts at once as
// there are workers. One slow part then does not leave the other workers idle.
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

// Len returns the number of parts in flight: those that have been started and not yet returned by Next.
func (p *Pipeline[T]) Len() int { return p.inFlight }

// Cap returns the largest number of parts that can be in flight.
func (p *Pipeline[T]) Cap() int { return len(p.slots) }

// FreePart returns the part to fill in for the next Start, or nil if all parts are in flight.
func (p *Pipeline[T]) FreePart() *T {
	if p.inFlight == len(p.slots) {
		return nil
	}
	return &p.tail().part
}

func (p *Pipeline[T]) tail() *slot[T] { return &p.slots[(p.head+p.inFlight)%len(p.slots)] }

// Start starts work on the part that FreePart returned.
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

// Next waits for the oldest part in flight, and returns it with the error from its work. The caller may use
// the part until it next calls FreePart.
func (p *Pipeline[T]) Next() (*T, error) {
	s := &p.slots[p.head]
	p.head = (p.head + 1) % len(p.slots)
	p.inFlight--
	return &s.part, <-s.done
}

// Close waits for the parts in flight, and discards them.
func (p *Pipeline[T]) Close() {
	for p.inFlight > 0 {
		_, _ = p.Next()
	}
}
