package parallel

import (
	"runtime"
	"testing"
)

func TestPipelineKeepsTheOrder(t *testing.T) {
	for _, workers := range []int{1, 2, 16} {
		p := NewPipeline[int](workers)
		started := 0
		for want := range 200 {
			for part := p.FreePart(); part != nil; part = p.FreePart() {
				*part = started
				started++
				p.Start(func(n *int) error {
					for range *n * 7 % 5 {
						runtime.Gosched()
					}
					*n = -*n
					return nil
				})
			}
			if got, err := p.Next(); *got != -want || err != nil {
				t.Fatalf("%d workers: got %d, %v; want %d", workers, *got, err, -want)
			}
		}
		p.Close()
	}
}

func TestADeepPipelineWorksOnOnePartForEachWorker(t *testing.T) {
	const workers = 3
	p := NewDeepPipeline[int](workers)
	entered, release := make(chan struct{}, p.Cap()), make(chan struct{})
	for p.FreePart() != nil {
		p.Start(func(*int) error {
			entered <- struct{}{}
			<-release
			return nil
		})
	}
	for range workers {
		<-entered
	}
	for range 100 {
		runtime.Gosched() // so that any other part could start
	}
	if p.Len() != 2*workers || len(entered) > 0 {
		t.Errorf("%d parts are under way, and %d are worked on", p.Len(), workers+len(entered))
	}
	close(release)
	p.Close()
}
