package startup

// The main goroutine starts with a small stack. Whenever that is full, the runtime copies it to one of twice the size. For
// each copy it looks up the stack's frames in tables that are spread over megabytes of the executable, and most of those
// lookups cause a page fault. Growing the stack once, while it has only a few frames, saves up to 2% of a small sort.
//
// This package has few imports, so it is initialized before the libraries that need a deep stack.
func init() { growStack(-1) }

// growStack has a frame that makes the runtime grow the stack to 64 KiB, which is enough for a usual sort. The
// parameter only keeps the compiler from removing the array. If it is negative, the frame's memory is never touched.
//
//go:noinline
func growStack(index int) byte {
	if index < 0 {
		return 0
	}
	var frame [48 << 10]byte
	return frame[index]
}
