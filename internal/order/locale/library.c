//go:build cgo && unix

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "library.h"

void classify_bytes(locale_t l, unsigned char *classes, unsigned char *upper) {
	for (int c = 0; c < 256; c++) {
		classes[c] = (isblank_l(c, l) ? CLASS_BLANK : 0) | (isalnum_l(c, l) ? CLASS_ALNUM : 0) |
		             (isprint_l(c, l) ? CLASS_PRINTABLE : 0);
		upper[c] = toupper_l(c, l);
	}
}

// compare_texts collates two sequences of NUL-terminated strings, string by
// string, since strcoll stops at a NUL and lines may hold some.
int compare_texts(locale_t l, const char *a, size_t a_size, const char *b, size_t b_size) {
	const char *a_end = a + a_size, *b_end = b + b_size;
	for (; a < a_end && b < b_end; a += strlen(a) + 1, b += strlen(b) + 1) {
		int order = strcoll_l(a, b, l);
		if (order != 0)
			return order;
	}
	return (a < a_end) - (b < b_end);
}

size_t transform_text(locale_t l, char *dst, size_t size, const char *text) {
	return strxfrm_l(dst, text, size, l);
}

// transform_each calls strxfrm on count consecutive NUL-terminated strings. Each result gets slot bytes of
// dst.
void transform_each(locale_t l, char *dst, size_t slot, size_t count, const char *strings) {
	for (; count > 0; count--, dst += slot, strings += strlen(strings) + 1)
		strxfrm_l(dst, strings, slot, l);
}

// locale_item does the work of nl_langinfo_l. If glibc is linked statically, that function ignores its locale
// argument and reads the thread's current locale, so l is made the current locale during the call.
const char *locale_item(nl_item item, locale_t l) {
	locale_t previous = uselocale(l);
	const char *value = nl_langinfo_l(item, l);
	uselocale(previous);
	return value;
}

#ifdef __GLIBC__

static int number(nl_item item, locale_t l) {
	union { const char *string; uint32_t word; } value = {locale_item(item, l)};
	return value.word;
}

// collation_levels returns the number of levels of collation. It is 0 if strcoll is strcmp, and -1 if the C
// library does not reveal it.
int collation_levels(locale_t l) { return number(_NL_COLLATE_NRULES, l); }

// glibc lists the sequences of characters that collate as one, such as Czech "ch", in a hash table. Each slot
// is a pair of 32-bit words: a hash, which is zero if the slot is free, and an offset. At the offset are the
// element's name and then its bytes, each preceded by a length byte. element_slots returns the number of
// slots, and element_at returns an element's length-prefixed bytes, or NULL for a free slot.
int element_slots(locale_t l) { return number(_NL_COLLATE_SYMB_HASH_SIZEMB, l); }

const unsigned char *element_at(locale_t l, int slot) {
	const int32_t *pair = (const int32_t *)locale_item(_NL_COLLATE_SYMB_TABLEMB, l) + 2 * slot;
	if (pair[0] == 0)
		return NULL;
	const unsigned char *name = (const unsigned char *)locale_item(_NL_COLLATE_SYMB_EXTRAMB, l) + pair[1];
	return name + 1 + name[0];
}

#else

int collation_levels(locale_t l) { return -1; }
int element_slots(locale_t l) { return 0; }
const unsigned char *element_at(locale_t l, int slot) { return NULL; }

#endif
