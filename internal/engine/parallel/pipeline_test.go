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
			for part := p.Spare(); part != nil; part = p.Spare() {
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
