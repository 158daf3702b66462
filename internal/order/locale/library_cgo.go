//go:build cgo && unix

package locale

/*
#cgo noescape compare_texts
#cgo nocallback compare_texts
#cgo noescape transform_text
#cgo nocallback transform_text
#include "library.h"
*/
import "C"

import (
	"errors"
	"runtime"
	"unicode/utf8"
	"unsafe"
)

var errNotInstalled = errors.New("not installed")

// A library is one of the C library's locale objects.
type library struct{ handle C.locale_t }

// open loads the categories in mask from the named locale. An empty name selects the environment's locale.
func open(mask C.int, name string) (*library, error) {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	handle := C.newlocale(mask, cName, nil)
	if handle == nil {
		return nil, loadError(name, errNotInstalled)
	}
	lib := &library{handle}
	runtime.AddCleanup(lib, func(h C.locale_t) { C.freelocale(h) }, handle)
	return lib, nil
}

func checkEnvironment() error {
	if _, err := open(C.LC_ALL_MASK, ""); err != nil {
		return errors.New("failed to set locale")
	}
	return nil
}

func codeset(name string) string {
	lib, err := open(C.LC_CTYPE_MASK, name)
	if err != nil {
		return ""
	}
	return lib.info(C.CODESET)
}

func (l *Locale) loadFromLibrary() error {
	for _, category := range []struct {
		mask C.int
		name string
		read func(*library)
	}{
		{C.LC_CTYPE_MASK, l.CType, l.readClasses},
		{C.LC_NUMERIC_MASK, l.Numeric, l.readPunctuation},
		{C.LC_TIME_MASK, l.Time, l.readMonths},
		{C.LC_COLLATE_MASK | C.LC_CTYPE_MASK, l.Collate, l.readCollation},
	} {
		if builtIn(category.name) {
			continue
		}
		lib, err := open(category.mask, category.name)
		if err != nil {
			return err
		}
		category.read(lib)
		runtime.KeepAlive(lib) // the C locale object is freed once lib is unreachable
	}
	return nil
}

func (l *Locale) readClasses(lib *library) {
	l.CTypeCharset = lib.info(C.CODESET)
	var classes, upper [256]C.uchar
	C.classify_bytes(lib.handle, &classes[0], &upper[0])
	count := len(classes)
	if l.CTypeCharset == "UTF-8" {
		// Higher bytes are only parts of characters. macOS would classify them as Latin-1, and so take the
		// second byte of "à" for a blank.
		count = utf8.RuneSelf
	}
	for c, class := range classes[:count] {
		l.Blank[c] = class&C.CLASS_BLANK != 0
		l.Alnum[c] = class&C.CLASS_ALNUM != 0
		l.Printable[c] = class&C.CLASS_PRINTABLE != 0
		l.Upper[c] = byte(upper[c])
	}
}

func (l *Locale) readPunctuation(lib *library) {
	l.DecimalPoint = lib.info(C.RADIXCHAR)
	l.ThousandsSeparator = lib.info(C.THOUSEP)
}

func (l *Locale) readMonths(lib *library) {
	for i := range l.Months {
		l.Months[i] = lib.info(C.ABMON_1 + C.nl_item(i))
	}
}

func (l *Locale) readCollation(lib *library) {
	l.CollateCharset = lib.info(C.CODESET)
	levels := C.collation_levels(lib.handle)
	if levels == 0 {
		return
	}
	collator := &Collator{library: lib}
	if levels < 0 && collator.isBytewise() {
		return
	}
	l.Collator = collator
	if levels > 0 {
		l.Collator.buildWeightTable(lib.info(C.CODESET), lib.contractions())
	}
}

func (lib *library) info(item C.nl_item) string {
	defer runtime.KeepAlive(lib)
	return C.GoString(C.locale_item(item, lib.handle))
}

// contractions returns the sequences of characters that collate as one, such as Czech "ch".
func (lib *library) contractions() (all []string) {
	for slot := range C.element_slots(lib.handle) {
		if counted := C.element_at(lib.handle, slot); counted != nil {
			all = append(all, string(unsafe.Slice((*byte)(counted), 1+int(*counted))[1:]))
		}
	}
	return all
}

func chars(b []byte) *C.char { return (*C.char)(unsafe.Pointer(unsafe.SliceData(b))) }

// compare calls strcoll on two texts that end with a NUL. They may also contain NULs.
func (lib *library) compare(a, b []byte) int {
	defer runtime.KeepAlive(lib)
	return int(C.compare_texts(lib.handle, chars(a), C.size_t(len(a)), chars(b), C.size_t(len(b))))
}

// transform calls strxfrm on a NUL-terminated text, and returns the length of the full result, even if dst is
// too small for it.
func (lib *library) transform(dst, text []byte) int {
	defer runtime.KeepAlive(lib)
	return int(C.transform_text(lib.handle, chars(dst), C.size_t(len(dst)), chars(text)))
}

// transformEach calls strxfrm on pageSize consecutive NUL-terminated strings, in one cgo call. It writes the
// results to equal parts of dst.
func (lib *library) transformEach(dst, strings []byte) {
	defer runtime.KeepAlive(lib)
	C.transform_each(lib.handle, chars(dst), C.size_t(len(dst)/pageSize), pageSize, chars(strings))
}
