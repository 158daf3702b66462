package main

import (
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cluster"
)

// Package internal/dev/promises checks the other released fields of --stats=json. It cannot import this
// package, which names the field "cluster".
func TestStatsHaveAClusterFieldOnlyOnACluster(t *testing.T) {
	for _, stats := range []statistics{{}, {Cluster: new(cluster.TaskStats)}} {
		var printed strings.Builder
		if err := printStats(&printed, stats, "json"); err != nil {
			t.Fatal(err)
		}
		if got, want := strings.Contains(printed.String(), `"cluster":{`), stats.Cluster != nil; got != want {
			t.Errorf("has the field cluster: %v, want %v: %s", got, want, &printed)
		}
	}
}
