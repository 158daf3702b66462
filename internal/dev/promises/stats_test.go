package promises

import (
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/job"
)

// Each line of a listing has the path of a field of --stats=json, and its type.
func TestReleasedStatsFieldsRemain(t *testing.T) {
	stats, err := job.Sort(t.Context(), io.Discard, []io.Reader{strings.NewReader("b\na\n")}, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// The command prints the same structure. Its own tests check the name of the field "cluster".
	printed, err := json.Marshal(struct {
		job.Stats
		Cluster cluster.TaskStats `json:"cluster"`
	}{Stats: stats})
	if err != nil {
		t.Fatal(err)
	}
	requireReleased(t, "stats", listFields("", printed))
}

func listFields(path string, value json.RawMessage) (lines []string) {
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &object) != nil {
		kind := "other"
		if json.Unmarshal(value, new(float64)) == nil {
			kind = "number"
		} else if json.Unmarshal(value, new(string)) == nil {
			kind = "string"
		}
		return []string{path + " " + kind}
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		lines = append(lines, listFields(path+"."+name, object[name])...)
	}
	return lines
}
