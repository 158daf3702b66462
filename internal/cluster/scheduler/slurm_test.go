package scheduler

import "testing"

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"":                            1001,
		"MaxArraySize            = 0": 0,
		"MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=500\n": 500,
		"MaxArraySize = 10\nSchedulerParameters = max_array_tasks=500\n":           10,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

func TestIndexesCountFromTheFirstTask(t *testing.T) {
	if got, want := indexes([]int{10, 11, 12, 15, 17, 18}), "0-2,5-5,7-8"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
