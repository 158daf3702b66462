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

// randomGraph has each possible edge with probability p.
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

// regularGraph joins free ends of edges at random. Pairs that would make a loop
// or a double edge are shuffled again, and if a shuffle helps none, it starts over.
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

// shortestPaths is Dijkstra's algorithm from vertex 0. It inserts each vertex
// when it is first reached, and returns its node, whose key is its distance.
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
