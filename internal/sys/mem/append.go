package mem

import "unsafe"

// Slack is the spare capacity at the end of every buffer of lines, which allows
// reading past the end of any line.
const Slack = 128

// AppendFixed appends text to dst. It is faster than append if text usually has
// at most size bytes. size must be a constant, either Slack or Slack/2.
//
// If both slices have the capacity, AppendFixed copies size bytes whatever the
// length of text, and so overwrites some of dst's spare capacity. That takes a
// few vector moves, where memmove would branch unpredictably on the length.
func AppendFixed(dst, text []byte, size int) []byte {
	if len(text) > size || cap(text) < Slack || cap(dst)-len(dst) < Slack {
		return append(dst, text...)
	}
	// The compiler moves the elements of these arrays inline, which it does not do for converted slices.
	to := (*[2][Slack / 2]byte)(unsafe.Pointer(unsafe.SliceData(dst[len(dst):])))
	from := (*[2][Slack / 2]byte)(unsafe.Pointer(unsafe.SliceData(text)))
	to[0] = from[0]
	if size > Slack/2 {
		to[1] = from[1]
	}
	return dst[:len(dst)+len(text)]
}
