// Package smoothsort sorts lines of text as GNU sort does, on all cores and
// within a memory budget, whatever the size of the input.
//
// [Sort] builds sorted runs with smooth heaps, spills them compressed if they do
// not fit in memory, and merges them with slim heaps. [Merge] and [Check] work on
// input that is already sorted. All three take the same [Options], change no
// process-wide state, and may be called concurrently.
package smoothsort
