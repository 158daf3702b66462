package recordsort

import (
	"context"
	"io"
)

const (
	// batchSize is the size at which a batch is sent. A batch fits in a core's cache, and is still large
	// enough that sending it takes little of the time.
	batchSize = 256 << 10

	// batchRecords is the most records in a batch. Without this limit, the bounds of tiny records would take
	// several times as much memory as their text.
	batchRecords = 16 << 10

	// batchCount is the number of batches of a Sorter. With only two or three, each goroutine often has to
	// wait for the other to wake up, and a sort takes about 15% longer. Dozens of batches would let the caller
	// go on adding while a run is sorted, but their memory would have to come out of the budget. That makes a
	// sort of structs up to 7% faster, and a sort of plain bytes up to 7% slower.
	batchCount = 8
)

// isFull reports whether a batch with this much text and this many records should be sent.
func isFull(size, records int) bool { return size >= batchSize || records >= batchRecords }

// A queue carries batches from one goroutine to another, and empty batches back. Both channels have room
// for all batches, so only receiving from them can block.
type queue struct {
	ctx  context.Context
	full chan *batch // the sender closes it after the last batch
	free chan *batch
}

// newQueues returns the queues to and from the sort. They are used one after the other, so they share their batches.
func newQueues(ctx context.Context) (added, sorted queue) {
	free := make(chan *batch, batchCount)
	for range batchCount {
		free <- new(batch)
	}
	return queue{ctx, make(chan *batch, batchCount), free}, queue{ctx, make(chan *batch, batchCount), free}
}

// takeEmpty waits for a batch that the sender can fill.
func (q queue) takeEmpty() (*batch, error) {
	b, err := q.wait(q.free)
	if err == nil {
		b.dropLargeBuffer()
	}
	return b, err
}

// send passes b to the receiver, and returns the batch to fill next.
//
// A long record enlarges its batch. If send went on to the next batch, a series of long records would enlarge
// all of them. So it waits until an enlarged batch has been released, and returns that same batch.
func (q queue) send(b *batch) (*batch, error) {
	isLarge := len(b.text) > 2*batchSize
	q.full <- b
	if !isLarge {
		return q.takeEmpty()
	}
	var others []*batch
	for {
		returned, err := q.wait(q.free)
		if err != nil {
			return nil, err
		}
		if returned == b {
			break
		}
		others = append(others, returned)
	}
	for _, other := range others {
		other.dropLargeBuffer()
		q.free <- other
	}
	return b, nil
}

// receive waits for the next batch. It returns io.EOF after the last one.
func (q queue) receive() (*batch, error) { return q.wait(q.full) }

// release gives a received batch back to the sender.
func (q queue) release(b *batch) {
	b.text = b.text[:0]
	b.records = b.records[:0]
	q.free <- b
}

func (q queue) wait(batches <-chan *batch) (*batch, error) {
	select {
	case b, ok := <-batches:
		if !ok {
			return nil, io.EOF
		}
		return b, nil
	case <-q.ctx.Done():
		return nil, q.ctx.Err()
	}
}
