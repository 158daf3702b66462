package times

import (
	"sync"
	"time"
)

// A certainty says how reliably a zone abbreviation determines an offset from UTC.
type certainty uint8

const (
	unknownAbbreviation certainty = iota
	unambiguous
	ambiguous // it has several meanings, or is obsolete in the tz database and now used for other zones
)

func isAbbreviation(word []byte) bool {
	_, certainty := lookUpAbbreviation(word)
	return certainty != unknownAbbreviation
}

func isAmbiguous(abbreviation []byte) bool {
	_, certainty := lookUpAbbreviation(abbreviation)
	return certainty == ambiguous
}

// lookUpAbbreviation returns the latest offset, in seconds, of an abbreviation that the tz database has used since
// 1970. CST, CDT and PST count as unambiguous because RFC 5322 defines them, though Asia and Cuba use them
// too.
//
// It is called for the word after the time in each line of a log. For that, a switch is several times as fast
// as a map, and needs no work at start-up.
func lookUpAbbreviation(name []byte) (offset int, _ certainty) {
	const hour, half = secondsPerHour, secondsPerHour / 2
	switch string(name) {
	case "SST":
		return -11 * hour, unambiguous
	case "HST":
		return -10 * hour, unambiguous
	case "AKST", "HDT":
		return -9 * hour, unambiguous
	case "PST", "AKDT":
		return -8 * hour, unambiguous
	case "MST", "PDT":
		return -7 * hour, unambiguous
	case "CST", "MDT":
		return -6 * hour, unambiguous
	case "EST", "CDT":
		return -5 * hour, unambiguous
	case "AST", "EDT":
		return -4 * hour, unambiguous
	case "NST":
		return -3*hour - half, unambiguous
	case "ADT":
		return -3 * hour, unambiguous
	case "NDT":
		return -2*hour - half, unambiguous
	case "UTC", "GMT", "UT", "Z", "WET":
		return 0, unambiguous
	case "CET", "MET", "WEST", "BST", "WAT":
		return 1 * hour, unambiguous
	case "CEST", "MEST", "EET", "CAT", "SAST":
		return 2 * hour, unambiguous
	case "EEST", "MSK", "EAT", "IDT":
		return 3 * hour, unambiguous
	case "MSD":
		return 4 * hour, unambiguous
	case "PKT":
		return 5 * hour, unambiguous
	case "PKST":
		return 6 * hour, unambiguous
	case "WIB":
		return 7 * hour, unambiguous
	case "HKT", "AWST", "WITA":
		return 8 * hour, unambiguous
	case "JST", "KST", "WIT", "AWDT":
		return 9 * hour, unambiguous
	case "ACST":
		return 9*hour + half, unambiguous
	case "AEST", "ChST":
		return 10 * hour, unambiguous
	case "ACDT":
		return 10*hour + half, unambiguous
	case "AEDT":
		return 11 * hour, unambiguous
	case "NZST":
		return 12 * hour, unambiguous
	case "NZDT":
		return 13 * hour, unambiguous

	case "IST": // India's; also Israel's and Ireland's
		return 5*hour + half, ambiguous

	// These have not been used since 2000.
	case "AHST", "BDT":
		return -10 * hour, ambiguous
	case "AHDT", "YST":
		return -9 * hour, ambiguous
	case "YDT":
		return -8 * hour, ambiguous
	case "ADDT":
		return -2 * hour, ambiguous
	case "NDDT":
		return -1*hour - half, ambiguous
	case "MMT":
		return -(44*60 + 30), ambiguous
	case "WAST":
		return 2 * hour, ambiguous
	case "CAST":
		return 3 * hour, ambiguous
	case "HKST":
		return 9 * hour, ambiguous
	case "GST", "KDT":
		return 10 * hour, ambiguous
	case "GDT":
		return 11 * hour, ambiguous
	}
	return 0, unknownAbbreviation
}

// lastYearOfOldOffsets is the last year in which an abbreviation had another offset than it has today. MSK was
// four hours ahead of UTC until October of that year.
const lastYearOfOldOffsets = 2014

// placesWithOldOffsets has the abbreviations whose offset has changed since 1910, each with the place whose
// history in the tz database gives its earlier offsets.
var placesWithOldOffsets = [...]struct{ abbreviation, place string }{
	{"HST", "Pacific/Honolulu"}, {"KST", "Asia/Seoul"}, {"KDT", "Asia/Seoul"}, {"MSK", "Europe/Moscow"},
	{"NST", "America/St_Johns"}, {"NDT", "America/St_Johns"}, {"NZST", "Pacific/Auckland"}, {"SAST", "Africa/Johannesburg"},
}

// historicalZones caches the results of historicalZone, in the order of placesWithOldOffsets.
var historicalZones [len(placesWithOldOffsets)]struct {
	once sync.Once
	zone *Zone
}

// historicalZone returns a Zone whose offset at any time is the one that an abbreviation then stood for. It
// returns nil if the abbreviation has always had one offset, or if there is no tz database.
func historicalZone(abbreviation []byte) *Zone {
	for i := range placesWithOldOffsets {
		entry, cached := &placesWithOldOffsets[i], &historicalZones[i]
		if entry.abbreviation != string(abbreviation) {
			continue
		}
		cached.once.Do(func() {
			if location, err := time.LoadLocation(entry.place); err == nil {
				latest, _ := lookUpAbbreviation([]byte(entry.abbreviation))
				cached.zone = &Zone{location: location, standardOffset: latest, onlyAbbreviation: entry.abbreviation}
			}
		})
		return cached.zone
	}
	return nil
}
