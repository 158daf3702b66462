package pagecache

import (
	"os"
	"path/filepath"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// cached returns how much of a mapped file is in the cache.
func cached(t *testing.T, mapped []byte) (size int) {
	pages := make([]byte, len(mapped)/os.Getpagesize())
	_, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&mapped[0])), uintptr(len(mapped)), uintptr(unsafe.Pointer(&pages[0])))
	if errno != 0 {
		t.Skip(errno)
	}
	for _, page := range pages {
		size += int(page&1) * os.Getpagesize()
	}
	return size
}

func TestLoadReadsAllThatItIsAskedTo(t *testing.T) {
	const size, from = 24 << 20, 4 << 20 // more than any one request gets
	f, err := os.Create(filepath.Join(t.TempDir(), "cold"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if _, err := f.Write(make([]byte, size)); err != nil || f.Sync() != nil {
		t.Fatal(err)
	}
	mapped, err := unix.Mmap(int(f.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		t.Skip(err)
	}
	defer unix.Munmap(mapped)
	if unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED) != nil || cached(t, mapped) > 0 {
		t.Skip("this file system keeps its files in memory")
	}

	Load(f, from, size-from)
	for deadline := time.Now().Add(time.Minute); cached(t, mapped[from:]) < size-from; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("only %d bytes were read", cached(t, mapped[from:]))
		}
	}
	if before := cached(t, mapped[:from]); before > 0 {
		t.Errorf("%d bytes were read that were not asked for", before)
	}
}

func TestOnlySleepCountsAsWaiting(t *testing.T) {
	const long = 20 * time.Millisecond
	if took, waited := TimeWrite(0, func() { time.Sleep(long) }); waited < long/2 || waited > took {
		t.Errorf("a sleep took %v, and waited %v", took, waited)
	}
	took, waited := TimeWrite(0, func() {
		_, start := threadUsage()
		for now := start; now < start+long; {
			_, now = threadUsage()
		}
	})
	if took-waited < long/2 {
		t.Errorf("work took %v, and waited %v", took, waited)
	}
}
