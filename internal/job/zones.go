package job

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// An inputZone is one element of Options.InputZones, parsed.
type inputZone struct {
	glob string
	zone *times.Zone
}

// inputZones holds the zones that apply to only some of the inputs, in the order in which they were given.
type inputZones []inputZone

// cutZone splits GLOB=ZONE at its last equals sign, since a file's name may have one and a zone's has none.
func cutZone(text string) (glob, zone string) {
	at := strings.LastIndexByte(text, '=')
	return text[:max(at, 0)], text[at+1:]
}

// ZoneNames returns the names of all the zones in the options.
func (o *Options) ZoneNames() (names []string) {
	if o.TimeZone != "" {
		names = append(names, o.TimeZone)
	}
	for _, text := range o.InputZones {
		_, name := cutZone(text)
		names = append(names, name)
	}
	return names
}

func (o *Options) loadInputZones() (zones inputZones, _ error) {
	for _, text := range o.InputZones {
		glob, name := cutZone(text)
		glob = strings.ReplaceAll(glob, "[!", "[^") // shells negate a class with !, and package filepath with ^
		if _, err := filepath.Match(glob, ""); err != nil || glob == "" || name == "" {
			return nil, fmt.Errorf("invalid --time-zone %q; give a pattern for file names and a zone, as in 'eu*=Europe/Berlin'", text)
		}
		zone, err := times.LoadZone(name)
		if err != nil {
			return nil, err
		}
		zones = append(zones, inputZone{glob, zone})
	}
	return zones, nil
}

// matches reports whether the glob matches an input's name or base name. label is the name that the user
// knows the input by.
func (z inputZone) matches(label string) bool {
	if label == input.StdinLabel {
		label = "-"
	}
	return globMatches(z.glob, label) || globMatches(z.glob, filepath.Base(label)) ||
		globMatches(filepath.Clean(z.glob), filepath.Clean(label))
}

func globMatches(glob, name string) bool {
	glob, name = paths.Comparable(glob), paths.Comparable(name)
	matched, _ := filepath.Match(glob, name) // loadInputZones has checked the glob
	return matched || glob == name           // a name may have brackets of its own
}

// zoneOf returns the zone of the last glob that matches an input, or nil if none does.
func (zones inputZones) zoneOf(in *format.Input) *times.Zone {
	for _, z := range slices.Backward(zones) {
		if z.matches(in.Label) {
			return z.zone
		}
	}
	return nil
}

// warnOfUnmatched warns of each glob that matches none of srcs, since a typo would shift a log by hours.
func (zones inputZones) warnOfUnmatched(srcs []io.Reader, warn func(error)) {
	for _, z := range zones {
		if !slices.ContainsFunc(srcs, func(src io.Reader) bool { return z.matches(input.Label(src)) }) {
			warn(fmt.Errorf("the pattern %q of --time-zone matches no input's name", z.glob))
		}
	}
}
