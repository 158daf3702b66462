package scheduler

import (
	"strings"
	"testing"
)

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

func TestThrottle(t *testing.T) {
	t.Setenv("SBATCH_ARRAY_INX", "1-5%9")
	for args, want := range map[string]string{
		"": "%9", "--array=0-99%4": "%4", "--arr 0%3 -p x": "%3", "-a 0-9%2": "%2", "-a0-9%7": "%7", "--array=0-9": "", "--account=a%1 -o %j": "%9",
	} {
		if got := throttle(strings.Fields(args)); got != want {
			t.Errorf("%q: got %q, want %q", args, got, want)
		}
	}
}

func TestOnlyOptionsThatSilenceSbatchAreDropped(t *testing.T) {
	args := strings.Fields("--quiet --qos=q --qui -Q -HWv --wait --wait-all-nodes=1 -JQW")
	if got, want := strings.Join(dropQuietAndWait(args), " "), "--qos=q -Hv --wait-all-nodes=1 -JQW"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
