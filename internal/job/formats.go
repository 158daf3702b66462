package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/format/lines"
	"github.com/smoothsort/smoothsort/internal/format/logs"
)

// formats lists the formats that an option selects. Each must list the earlier ones among its
// conflicts.
var formats = []*driver.Description{&csv.Description, &jsonl.Description, &logs.Description}

// A comparableTimesChecker is a format that warns if the times of different inputs cannot be compared. On a
// cluster, the findings of all tasks are joined before Conclude gives the warnings.
type comparableTimesChecker interface {
	Findings() logs.Findings
	AddFindings(logs.Findings)
	Conclude(warn func(error))
}

var _ comparableTimesChecker = (*logs.Format)(nil)

// Format returns the description of the format that the options select.
func (o *Options) Format() *driver.Description {
	for _, d := range slices.Backward(formats) {
		if o.has(d.Option) {
			return d
		}
	}
	if o.hasRecordOption() || o.hasPatternKey() {
		return &lines.KeyedDescription
	}
	return &lines.Description
}

// has reports whether an option is given. It knows every option that a driver.Description names.
func (o *Options) has(option string) bool {
	switch option {
	case "--csv":
		return o.CSV
	case "--jsonl":
		return o.JSONL
	case "--log":
		return o.Log
	case "--record-lines":
		return o.RecordLines != 0
	case "--record-start":
		return o.RecordStart != ""
	case "--paragraphs":
		return o.Paragraphs
	case "--quoting":
		return o.Quoting != ""
	case "--with-filename":
		return o.WithFilename
	case "--time-zone=GLOB=ZONE":
		return len(o.InputZones) > 0
	case "--since":
		return o.Since != ""
	case "--until":
		return o.Until != ""
	case "--group-by":
		return len(o.GroupBy) > 0
	case "--debug":
		return o.Debug
	case "-t":
		return o.Separator != ""
	case "-z":
		return o.ZeroTerminated
	}
	return option == o.CountingOption()
}

// validateFormat returns an error for an option that does not go with the selected format.
func (o *Options) validateFormat() error {
	selected := o.Format()
	for _, conflict := range selected.Conflicts {
		first, second, _ := strings.Cut(conflict.Options, " ")
		if o.has(first) && o.has(second) && (conflict.Unless == "" || !o.has(conflict.Unless)) {
			return errors.New("options '" + conflict.Options + "' are incompatible" + conflict.Hint)
		}
	}
	for _, d := range formats {
		if i := slices.IndexFunc(d.OwnOptions, o.has); i >= 0 && d != selected {
			return fmt.Errorf("option '%s' needs '%s'", d.OwnOptions[i], d.Option)
		}
	}
	return nil
}
