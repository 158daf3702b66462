package runs

import (
	"context"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/ranges"
)

// minLinesToDistributeEarly is how many lines a run must have before its ranges are chosen. A shorter run is sorted so quickly
// that little could be gained.
const minLinesToDistributeEarly = 1 << 20

// distributeEarly is the arena.SideWork of Fill. While one worker reads a stream, it has the others distribute the lines that
// have arrived among key ranges.
func (b *Builder) distributeEarly(ctx context.Context) (parallel.Work, error) {
	lines := len(b.arena.Refs())
	if lines < minLinesToDistributeEarly || b.pool.Size() == 1 || b.options.NoSplit || b.stoppedDistributingEarly {
		return parallel.Work{}, nil
	}
	if b.cutter != nil && !b.cutter.HasEnoughNewLines(lines) {
		return parallel.Work{}, nil
	}
	found, err := b.findBlocks(ctx, b.plan())
	if err != nil {
		return parallel.Work{}, err
	}
	// Distributing would break up presorted blocks, which are faster to merge once they are complete.
	if newLines := lines - b.linesDistributedEarly(); linesIn(found) > newLines/2 {
		b.stoppedDistributingEarly = true
		return parallel.Work{}, nil
	}

	run := ranges.Run{Lines: b.arena.Lines(), Refs: b.arena.Refs()}
	if err := b.prepareToCut(&run); err != nil {
		return parallel.Work{}, err
	}
	work, ok := b.cutter.DistributeEarly(run, b.workload())
	if ok {
		b.countBlocks(found)
	} else {
		b.stoppedDistributingEarly = true
	}
	return work, nil
}

func (b *Builder) linesDistributedEarly() int {
	if b.cutter == nil {
		return 0
	}
	return b.cutter.LinesDistributed()
}
