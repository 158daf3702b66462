package cmdline

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// cutNumber reads a number as strtoumax does, after any white space and a plus
// sign. On overflow, n is math.MaxUint64.
func cutNumber(s string) (n uint64, suffix string, found, overflow bool) {
	digits := strings.TrimPrefix(strings.TrimLeft(s, " \t\n\v\f\r"), "+")
	suffix = strings.TrimLeft(digits, "0123456789")
	if suffix == digits {
		return 0, s, false, false
	}
	n, err := strconv.ParseUint(digits[:len(digits)-len(suffix)], 10, 64)
	return n, suffix, true, err != nil
}

func parseCount(option, s string) (int64, error) {
	n, suffix, found, _ := cutNumber(s)
	switch {
	case !found:
		return 0, fmt.Errorf("invalid %s argument '%s'", option, s)
	case suffix != "":
		return 0, fmt.Errorf("invalid suffix in %s argument '%s'", option, s)
	}
	return int64(min(n, math.MaxInt64)), nil
}

// sizeSuffixes lists the suffixes of -S. The letters of the ith word stand for
// 1024 to the power of i, counting from 0.
const sizeSuffixes = "b Kk Mm Gg Tt P E Z Y R Q"

// parseSize reads the argument of -S: KiB, or a number with a suffix, or a
// suffix alone, or a percentage of physical memory.
func parseSize(s string, physical func() int64) (int64, error) {
	n, suffix, found, overflow := cutNumber(s)
	power := 1
	if suffix != "" {
		power = slices.IndexFunc(strings.Fields(sizeSuffixes), func(letters string) bool { return strings.Contains(letters, suffix[:1]) })
	}
	switch {
	case !found && (suffix == "" || power < 1):
		return 0, fmt.Errorf("invalid -S argument '%s'", s)
	case len(suffix) > 1 || power < 0 && suffix != "%":
		return 0, fmt.Errorf("invalid suffix in -S argument '%s'", s)
	case !found:
		n = 1
	case suffix == "%":
		size := float64(physical()) * float64(n) / 100
		n = uint64(min(size, math.MaxInt64/2))
		overflow = overflow || size >= math.MaxUint64
	}
	for range power {
		overflow = overflow || bits.LeadingZeros64(n) < 10
		n = n << 10
	}
	if overflow {
		return 0, fmt.Errorf("-S argument '%s' too large", s)
	}
	return int64(min(n, math.MaxInt64)), nil
}
