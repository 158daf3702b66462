// Package pipe enlarges the buffers of pipes. With the default of 64 KiB, the programs at the two ends spend
// more time waking each other than copying.
package pipe

// WidenAfter is how many bytes must go through a pipe before it is worth widening. Widening is not free,
// because all of a user's pipes share one quota; see pipe(7).
const WidenAfter = 1 << 20
