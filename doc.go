// Package smoothsort sorts data of any size, on all cores and within a memory budget. It builds sorted
// runs with smooth heaps, writes them to compressed temporary files if they do not fit in memory, and
// merges them with slim heaps.
//
// # Your own records
//
// A [Sorter] sorts records that each have a key and a value of bytes. A [TypedSorter] sorts values of a Go
// type, given an [Encoding] for it. Keys are compared as bytes, and [AppendStringKey], [AppendIntKey],
// [AppendUintKey], [AppendFloatKey] and [AppendTimeKey] make keys that compare as the fields of a record do.
//
// # Lines of text
//
// [Sort] sorts lines as GNU sort does, and also sorts CSV, JSON Lines and logs. [Merge] and [Check] work on
// input that is already sorted. All three take the same [Options].
//
// Nothing in this package changes process-wide state, and any number of sorts may run at once.
package smoothsort
