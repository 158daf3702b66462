package heap_test

import (
	"fmt"
	"maps"

	"github.com/smoothsort/smoothsort/heap"
)

func Example() {
	chores := heap.New[int, string]()
	chores.Insert(2, "cook")
	taxes := chores.Insert(9, "file taxes")
	chores.Insert(5, "sweep")

	if err := chores.DecreaseKey(taxes, 1); err != nil {
		fmt.Println(err)
	}
	for chores.Len() > 0 {
		priority, chore, _ := chores.DeleteMin()
		fmt.Println(priority, chore)
	}
	// Output:
	// 1 file taxes
	// 2 cook
	// 5 sweep
}

func Example_dijkstra() {
	roads := map[string]map[string]int{
		"harbour": {"mill": 7, "market": 2},
		"market":  {"mill": 3, "castle": 11},
		"mill":    {"castle": 4},
	}
	queue := heap.New[int, string](heap.Slim, heap.BufferedDecrease)
	reached := map[string]heap.Handle[int, string]{"harbour": queue.Insert(0, "harbour")}
	for queue.Len() > 0 {
		distance, place, _ := queue.DeleteMin()
		fmt.Println(place, distance)
		for next, length := range roads[place] {
			if known, ok := reached[next]; !ok {
				reached[next] = queue.Insert(distance+length, next)
			} else if distance+length < known.Key() {
				if err := queue.DecreaseKey(known, distance+length); err != nil {
					fmt.Println(err)
				}
			}
		}
	}
	// Output:
	// harbour 0
	// market 2
	// mill 5
	// castle 9
}

func ExampleCollect() {
	rivers := map[int]string{2850: "Danube", 346: "Thames", 1233: "Rhine"}
	byLength := heap.Collect(maps.All(rivers))
	for kilometres, name := range byLength.Drain() {
		fmt.Println(kilometres, name)
	}
	// Output:
	// 346 Thames
	// 1233 Rhine
	// 2850 Danube
}

func ExampleHeap_Meld() {
	longestFirst := func(a, b string) int { return len(b) - len(a) }
	fruit, trees := heap.NewFunc[string, int](longestFirst), heap.NewFunc[string, int](longestFirst)
	fruit.Insert("fig", 1)
	trees.Insert("sycamore", 2)

	err := fruit.Meld(trees)
	first, _ := fruit.Min()
	fmt.Println(first.Key(), fruit.Len(), trees.Len(), err)
	// Output: sycamore 2 0 <nil>
}

func ExampleKernel_Sort() {
	k := heap.NewKernel(heap.Smooth)
	fmt.Println(k.Sort([]uint64{30, 70, 50, 10, 40}, nil), k.Counts().Links)
	// Output: [3 0 4 2 1] 6
}
