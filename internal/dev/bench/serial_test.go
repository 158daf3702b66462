package main

import (
	"math"
	"testing"
	"time"
)

func TestSpeedupEstimate(t *testing.T) {
	const (
		worker     = "parallel.(*Pool).Each\n"
		duringRead = "arena.(*Arena).readStream.func1\n" + worker
		read       = "input.(*Stream).Read\n" + duringRead
		write      = "poll.(*FD).Write\n" + worker
	)
	for name, c := range map[string]struct {
		profile map[string]time.Duration
		want    float64
	}{
		"all shared":                  {map[string]time.Duration{worker: 1600}, 16},
		"waiting is not counted":      {map[string]time.Duration{worker: 1600, "parallel.spinReceive": 900}, 16},
		"serial work and writes":      {map[string]time.Duration{worker: 1600, "main.main": 50, write: 50}, 8.5},
		"spill writes":                {map[string]time.Duration{write + "spill.(*stripedRun)": 800}, 8},
		"work that a read hides":      {map[string]time.Duration{read: 100, duringRead: 700}, 8},
		"work that outlasts the read": {map[string]time.Duration{read: 100, duringRead: 3100}, 16},
	} {
		var times cpuTimes
		for stack, spent := range c.profile {
			times.add(stack, spent)
		}
		if got := times.estimateSpeedup(); math.Abs(got-c.want) > 0.01 {
			t.Errorf("%s: got %.2f, want %.2f", name, got, c.want)
		}
	}
}
