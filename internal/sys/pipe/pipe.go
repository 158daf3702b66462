// Package pipe gives pipes more room. With the usual 64 KiB, the programs at the two ends
// spend more time waking each other than copying.
package pipe

// WidenAfter is how much must go through a pipe before it is worth widening. All pipes of
// a user share a quota; see pipe(7).
const WidenAfter = 1 << 20
