package smoothsort_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort"
)

// The peak of memory can only be measured for a whole process, so this test runs each case in a child process.
func TestSorterStaysWithinTheBudget(t *testing.T) {
	const variable = "SMOOTHSORT_TEST_SORTER"
	var budget, recordSize int
	if _, err := fmt.Sscan(os.Getenv(variable), &budget, &recordSize); err == nil {
		checkPeakMemory(t, budget, recordSize)
		return
	}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector takes memory of its own")
	}
	for _, c := range []struct{ budget, recordSize int }{{8 << 20, 0}, {8 << 20, 100}, {32 << 20, 100}, {32 << 20, 2000}, {32 << 20, 3 << 20}} {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), fmt.Sprint(variable, "=", c.budget, " ", c.recordSize))
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("%+v: %v\n%s", c, err, output)
		}
	}
}

// checkPeakMemory sorts several times as much as fits in the budget, and checks the bound that SorterOptions.Memory gives.
func checkPeakMemory(t *testing.T, budget, recordSize int) {
	random := rand.NewChaCha8([32]byte{})
	record := make([]byte, recordSize)
	keySize := min(recordSize, 10)
	_, _ = random.Read(record)
	before := residentBytes(t, "VmRSS:")

	sorter := newSorter(t.Context(), t, smoothsort.SorterOptions{Memory: int64(budget)}, nil)
	count := 6 * budget / (recordSize + 20)
	for range count {
		_, _ = random.Read(record[:keySize])
		if err := sorter.Add(record[:keySize], record[keySize:]); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := finishLoop(t, sorter.All(), func() {}); got != count || err != nil {
		t.Fatalf("got %d of %d records, and the error %v", got, count, err)
	}

	bound := budget + budget/10 + 20<<20 + 6*recordSize
	if used := residentBytes(t, "VmHWM:") - before; used > bound {
		t.Errorf("the sort took %d MiB, want at most %d", used>>20, bound>>20)
	}
}

// residentBytes returns the figure with the given label in /proc/self/status.
func residentBytes(t *testing.T, label string) int {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(status), label)
	var kibibytes int
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		t.Fatal(err)
	}
	return kibibytes << 10
}
