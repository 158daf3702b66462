package mem

import (
	"errors"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Windows gives out memory in three steps. Reserving takes only addresses. Committing makes them usable, and
// fails if the system's total of committed memory would exceed its RAM plus its page file. A committed page
// becomes resident when it is first touched.

func mapAnonymous(size int) ([]byte, error) {
	return virtualAlloc(size, windows.MEM_RESERVE|windows.MEM_COMMIT)
}

func allocate(size int) ([]byte, error) { return mapAnonymous(size) }

func reserve(size int) ([]byte, error) { return virtualAlloc(size, windows.MEM_RESERVE) }

func virtualAlloc(size int, kind uint32) ([]byte, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), kind, windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	start := unsafe.Add(nil, address) // go vet rejects a plain conversion, though this memory never moves
	return unsafe.Slice((*byte)(start), size), nil
}

func commit(part []byte) error {
	_, err := windows.VirtualAlloc(addressOf(part), uintptr(len(part)), windows.MEM_COMMIT, windows.PAGE_READWRITE)
	return err
}

// Unmap frees a region from Map, MapSparse or Reserve. It accepts nil.
func Unmap(b []byte) {
	if b != nil {
		_ = windows.VirtualFree(addressOf(b), 0, windows.MEM_RELEASE) // fails only for a slice that is not a region
	}
}

// release frees pages but keeps them committed, so that using them again cannot fail. MEM_RESET discards their
// contents. VirtualUnlock, on pages that are not locked, takes them out of the process's resident set.
func release(pages []byte) {
	// MEM_RESET fails if any page is not committed, so the range is cut at the first such page.
	var first windows.MemoryBasicInformation
	if windows.VirtualQuery(addressOf(pages), &first, unsafe.Sizeof(first)) != nil || first.State != windows.MEM_COMMIT {
		return
	}
	size := min(uintptr(len(pages)), first.RegionSize)
	_, _ = windows.VirtualAlloc(addressOf(pages), size, windows.MEM_RESET, windows.PAGE_READWRITE)
	_ = windows.VirtualUnlock(addressOf(pages), size)
}

func addressOf(b []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(b))) }

// MapFile always fails here, and callers read the file instead. While a file is mapped, Windows would keep
// other programs from truncating it.
func MapFile(f *os.File, size, spare int) ([]byte, error) { return nil, errors.ErrUnsupported }
