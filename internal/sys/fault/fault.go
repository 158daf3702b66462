// Package fault words errors the way GNU sort does, which scripts may match.
package fault

import (
	"errors"
	"fmt"
	"strings"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// An Error is a message whose quoting is left to whoever shows it.
type Error struct {
	message func(quote.Style) string
	cause   error
}

// New returns an error with the given words.
func New(message func(quote.Style) string) error { return &Error{message: message} }

// Wrap returns an error with the given words and cause.
func Wrap(cause error, message func(quote.Style) string) error { return &Error{message, cause} }

// Value returns an error whose format has a %s for each value, to be quoted.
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

// File returns an error such as "read failed: a.txt: Is a directory".
func File(what, name string, cause error) error {
	return &Error{cause: cause, message: func(q quote.Style) string {
		return fmt.Sprintf("%s: %s: %s", what, q.File(name), Reason(cause))
	}}
}

// About returns an error such as "cannot create temporary file in '/tmp':
// Permission denied", with advice, if any, at the end.
func About(what, name string, cause error, advice string) error {
	return &Error{cause: cause, message: func(q quote.Style) string {
		return fmt.Sprintf("%s %s: %s%s", what, q.Shell(name), Reason(cause), advice)
	}}
}

// Read names the input that a read error came from, unless it has words already.
func Read(name string, cause error) error {
	if _, formatted := errors.AsType[*Error](cause); formatted {
		return cause
	}
	return File("read failed", name, cause)
}

func (e *Error) Error() string { return e.message(quote.UTF8) }

func (e *Error) Unwrap() error { return e.cause }

// Words returns err's message in the given style.
func Words(err error, q quote.Style) string {
	if e, ok := err.(*Error); ok {
		return e.message(q)
	}
	return err.Error()
}

// Reason returns the bare cause of err: for a system error, what strerror says.
func Reason(err error) string {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		message := errno.Error()
		return strings.ToUpper(message[:1]) + message[1:]
	}
	return err.Error()
}
