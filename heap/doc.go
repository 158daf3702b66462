// Package heap implements smooth heaps, slim heaps and pairing heaps, after
// Hartmann, Kozma, Sinnamon and Tarjan, "Analysis of Smooth Heaps and Slim
// Heaps".
//
// [Heap] is a priority queue with handles, meld and decrease-key. [Kernel] is
// the same linking cut down to integer keys in arrays, for sorting and merging.
// Both count their links and comparisons.
//
// # Linking
//
// A heap is a list of heap-ordered trees. To link two neighbouring roots is to
// make the one with the larger key, the loser, a child of the other. Nearly all
// the work is in delete-min, which takes away the smallest root, puts its
// children in its place and links until one tree is left.
//
// Smooth and slim heaps always pick the leftmost root that is larger than both
// its neighbours, and link it under the larger neighbour:
//
//	3 7 5 1 4   →   3 5 1 4   →   3 1 4   →   1 4   →    1
//	                  |           |           |         / \
//	                  7           5           3        3   4
//	                              |           ⋮        ⋮
//	                              7
//
// The roots to the left of that local maximum ascend, so they form a stack, and
// the rule is one pass from left to right: each root pops the larger roots off
// the stack, chains them together, adopts the chain and is pushed. That takes
// fewer than two comparisons a link, and no recursion.
//
// The two differ in where the loser goes among its new siblings. A slim heap
// puts it first. A smooth heap keeps it on the side it came from, so that nodes
// never change their left-to-right order, and whatever order the input had is
// still there to be used by later passes.
//
// A pairing heap links the roots in pairs from the left, and then links the
// winners into one from the right. Its losers go first.
package heap
