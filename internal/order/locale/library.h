#include <langinfo.h>
#include <locale.h>
#include <stddef.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { CLASS_BLANK = 1, CLASS_ALNUM = 2, CLASS_PRINTABLE = 4 };

void classify_bytes(locale_t, unsigned char *classes, unsigned char *upper);
int compare_texts(locale_t, const char *a, size_t a_size, const char *b, size_t b_size);
size_t transform_text(locale_t, char *dst, size_t size, const char *text);
void transform_each(locale_t, char *dst, size_t slot, size_t count, const char *strings);
const char *locale_item(nl_item, locale_t);
int collation_levels(locale_t);
int element_slots(locale_t);
const unsigned char *element_at(locale_t, int slot);
