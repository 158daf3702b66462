//go:build !windows

package times

import (
	"cmp"
	"os"
	"strings"
	"time"
)

// localLocation returns time.Local. It returns an error if package time has silently taken an unknown TZ for UTC.
func localLocation() (*time.Location, error) {
	tz := strings.TrimPrefix(os.Getenv("TZ"), ":")
	if time.Local.String() == "UTC" && cmp.Or(tz, "UTC") != "UTC" && tz != "UTC0" {
		return nil, unknownTZ(tz)
	}
	return time.Local, nil
}
