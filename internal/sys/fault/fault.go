// Package fault formats error messages the way GNU sort does, since scripts may match them.
package fault

import (
	"errors"
	"fmt"
	"strings"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// An Error is an error whose message is built on demand, so that the code that prints it can choose the style
// of its quotation marks.
type Error struct {
	message func(quote.Style) string
	cause   error
	isFile  bool // File made it
}

// New returns an error whose text is built by message.
func New(message func(quote.Style) string) error { return &Error{message: message} }

// Wrap returns an error that wraps cause, and whose text is built by message.
func Wrap(cause error, message func(quote.Style) string) error {
	return &Error{message: message, cause: cause}
}

// Value returns an error whose message is format, with each %s replaced by the next value in quotes.
func Value(format string, values ...string) error {
	return New(func(q quote.Style) string {
		message := format
		var done strings.Builder
		for _, v := range values {
			before, after, _ := strings.Cut(message, "%s")
			done.WriteString(before + q.Value(v))
			message = after
		}
		return done.String() + message
	})
}

// File returns an error such as "read failed: a.txt: Is a directory", or nil if cause is nil.
func File(what, name string, cause error) error {
	if cause == nil {
		return nil
	}
	return &Error{cause: cause, isFile: true, message: func(q quote.Style) string {
		return fmt.Sprintf("%s: %s: %s", what, q.File(name), Reason(cause))
	}}
}

// IsFileError reports whether err is or wraps an error from File.
func IsFileError(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && (e.isFile || IsFileError(e.cause))
}

// About returns an error such as "cannot create temporary file in '/tmp':
// Permission denied", with advice, if any, at the end. It returns nil if cause is nil.
func About(what, name string, cause error, advice string) error {
	if cause == nil {
		return nil
	}
	return &Error{cause: cause, message: func(q quote.Style) string {
		return fmt.Sprintf("%s %s: %s%s", what, q.Shell(name), Reason(cause), advice)
	}}
}

// Read returns a "read failed" error for the named input. If cause is or wraps an *Error, it has a full
// message already and is returned unchanged.
func Read(name string, cause error) error {
	if _, formatted := errors.AsType[*Error](cause); formatted {
		return cause
	}
	return File("read failed", name, cause)
}

func (e *Error) Error() string { return e.message(quote.UTF8) }

func (e *Error) Unwrap() error { return e.cause }

// Message returns err's message, with names and values quoted in the given style.
func Message(err error, q quote.Style) string {
	if e, ok := err.(*Error); ok {
		return e.message(q)
	}
	return err.Error()
}

// Reason returns the bare cause of err: for a system error, what strerror says.
func Reason(err error) string {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		message := describe(toPOSIX(errno))
		return strings.ToUpper(message[:1]) + message[1:]
	}
	return err.Error()
}

// Is reports whether err is the system error target, such as syscall.ENOSPC. Unlike errors.Is, it also
// recognises the error that Windows gives for the same cause.
func Is(err error, target syscall.Errno) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	return ok && toPOSIX(errno) == target || errors.Is(err, target)
}
