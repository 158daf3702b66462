package lab

import (
	"math/rand/v2"
	"slices"
)

// A graph lists the edges at each vertex.
type graph [][]edge

type edge struct{ to, weight int }

const maxWeight = 10_000

func (g graph) addEdge(rng *rand.Rand, u, v int) {
	weight := 1 + rng.IntN(maxWeight)
	g[u] = append(g[u], edge{v, weight})
	g[v] = append(g[v], edge{u, weight})
}

func (g graph) hasEdge(u, v int) bool {
	return slices.ContainsFunc(g[u], func(e edge) bool { return e.to == v })
}

// randomGraph returns a graph of n vertices in which each possible edge is present with probability p.
func randomGraph(rng *rand.Rand, n int, p float64) graph {
	g := make(graph, n)
	for u := range g {
		for v := range u {
			if rng.Float64() < p {
				g.addEdge(rng, u, v)
			}
		}
	}
	return g
}

// regularGraph returns a random graph of n vertices that each have the given degree. It gives each vertex
// that many edge ends, and pairs the ends at random. Pairs that would make a loop or a double edge are
// shuffled again. If a shuffle adds no edge, it starts over.
func regularGraph(rng *rand.Rand, n, degree int) (g graph) {
	var ends []int
	for stuck := true; len(ends) > 0 || g == nil; {
		if stuck {
			g = make(graph, n)
			ends = ends[:0]
			for i := range n * degree {
				ends = append(ends, i/degree)
			}
		}
		rng.Shuffle(len(ends), func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
		var left []int
		for pair := range slices.Chunk(ends, 2) {
			if u, v := pair[0], pair[1]; u == v || g.hasEdge(u, v) {
				left = append(left, u, v)
			} else {
				g.addEdge(rng, u, v)
			}
		}
		stuck = len(left) == len(ends)
		ends = left
	}
	return g
}

// shortestPaths runs Dijkstra's algorithm from vertex 0, inserting each vertex into q when it is first
// reached. It returns the node of each vertex, whose key is the distance, or nil for an unreachable vertex.
func (g graph) shortestPaths(q *queue) []*node {
	reached := make([]*node, len(g))
	reached[0] = q.insert(0, 0)
	for u := q.deleteMin(); u != nil; u = q.deleteMin() {
		for _, e := range g[u.Value] {
			v := reached[e.to]
			distance := u.Key + e.weight
			if v == nil {
				reached[e.to] = q.insert(distance, e.to)
			} else if distance < v.Key {
				q.decrease(v, distance)
			}
		}
	}
	return reached
}

func (g graph) task(q *queue) { g.shortestPaths(q) }
