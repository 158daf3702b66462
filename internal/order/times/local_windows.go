package times

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/thlib/go-timezone-local/tzlocal"
)

// localLocation returns the zone of the tz database that TZ names, or else the one that matches the system's zone.
// On Windows, time.Local ignores TZ, and applies this year's rules for summer time to every year.
func localLocation() (*time.Location, error) {
	if tz := strings.TrimPrefix(os.Getenv("TZ"), ":"); tz == "UTC0" {
		return time.UTC, nil
	} else if tz != "" {
		location, err := time.LoadLocation(tz)
		if err != nil {
			return nil, unknownTZ(tz)
		}
		return location, nil
	}
	name, err := tzlocal.LocalTZ()
	if err != nil {
		return nil, fmt.Errorf("cannot tell the local time zone: %w; give --time-zone a name or an offset", err)
	}
	return time.LoadLocation(name)
}
