package limits

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestFreeSpaceIsNotCountedInTransferSizes(t *testing.T) {
	sharedFolder := unix.Statfs_t{Bsize: 1 << 20, Frsize: 4096, Blocks: 100, Bavail: 10}
	if got := availableBytes(&sharedFolder); got != 10*4096 {
		t.Errorf("got %d bytes for 10 blocks of 4096", got)
	}
}
