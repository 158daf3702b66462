// Package gnutest provides tests with GNU sort, as an oracle, and with the locales of the GNU C library. It
// skips a test that needs one of them if it is not installed.
package gnutest

import (
	"errors"
	"os"
	"runtime"
	"sync"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/gnu"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// Sort returns the path of GNU sort.
func Sort(t testing.TB) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the GNU sort of Git for Windows is old, and parses its command line in its own way")
	}
	path, err := gnu.FindSort()
	if err != nil {
		t.Skip(err)
	}
	return path
}

// LocaleNames are the locales that Locales builds. Between them they have
// contractions, letters after z, a decimal comma, and one- and three-byte
// thousands separators.
var LocaleNames = []string{"en_US.UTF-8", "de_DE.UTF-8", "sv_SE.UTF-8", "cs_CZ.UTF-8"}

var locales struct {
	once sync.Once
	dir  string
	err  error
}

// Locales builds the locales in LocaleNames, once, and returns their directory. It also sets LOCPATH to that
// directory for the whole process. TestMain must call RemoveLocales.
func Locales(t testing.TB) string {
	t.Helper()
	dir, err := BuildLocales()
	if err != nil {
		t.Skip("no locales to test with: ", err)
	}
	return dir
}

// BuildLocales is like Locales, but returns an error instead of skipping the test.
func BuildLocales() (dir string, err error) {
	locales.once.Do(func() {
		if locales.dir, locales.err = os.MkdirTemp("", "locales"); locales.err == nil {
			locales.err = build(locales.dir)
		}
	})
	return locales.dir, locales.err
}

func build(dir string) error {
	errs := make([]error, len(LocaleNames))
	var all sync.WaitGroup
	for i, name := range LocaleNames {
		all.Go(func() { errs[i] = gnu.CompileLocale(name, dir) })
	}
	all.Wait()
	if err := errors.Join(append(errs, os.Setenv("LOCPATH", dir))...); err != nil {
		return err
	}
	_, err := locale.Load(locale.Names{Collate: LocaleNames[0]})
	return err
}

// RemoveLocales deletes what Locales built.
func RemoveLocales() {
	if locales.dir != "" {
		os.RemoveAll(locales.dir)
	}
}
