package times

// A meaning is how far an abbreviation says what its offset is.
type meaning uint8

const (
	unknown meaning = iota
	sure
	unsure // it has others, or the tz database no longer uses it and people give it others
)

func isAbbreviation(word []byte) bool {
	_, m := lookUp(word)
	return m != unknown
}

// lookUp returns the offset in seconds of a name that the tz database has used since 1970.
// CST, CDT and PST are sure, as RFC 5322 defines them, though Asia and Cuba have them too.
//
// It sees the word after the time in each line of a log. A switch is several times as fast as a
// map at that, and needs no work at start-up.
func lookUp(name []byte) (offset int, _ meaning) {
	const hour, half = secondsPerHour, secondsPerHour / 2
	switch string(name) {
	case "SST":
		return -11 * hour, sure
	case "HST":
		return -10 * hour, sure
	case "AKST", "HDT":
		return -9 * hour, sure
	case "PST", "AKDT":
		return -8 * hour, sure
	case "MST", "PDT":
		return -7 * hour, sure
	case "CST", "MDT":
		return -6 * hour, sure
	case "EST", "CDT":
		return -5 * hour, sure
	case "AST", "EDT":
		return -4 * hour, sure
	case "NST":
		return -3*hour - half, sure
	case "ADT":
		return -3 * hour, sure
	case "NDT":
		return -2*hour - half, sure
	case "UTC", "GMT", "UT", "Z", "WET":
		return 0, sure
	case "CET", "MET", "WEST", "BST", "WAT":
		return 1 * hour, sure
	case "CEST", "MEST", "EET", "CAT", "SAST":
		return 2 * hour, sure
	case "EEST", "MSK", "EAT", "IDT":
		return 3 * hour, sure
	case "MSD":
		return 4 * hour, sure
	case "PKT":
		return 5 * hour, sure
	case "PKST":
		return 6 * hour, sure
	case "WIB":
		return 7 * hour, sure
	case "HKT", "AWST", "WITA":
		return 8 * hour, sure
	case "JST", "KST", "WIT", "AWDT":
		return 9 * hour, sure
	case "ACST":
		return 9*hour + half, sure
	case "AEST", "ChST":
		return 10 * hour, sure
	case "ACDT":
		return 10*hour + half, sure
	case "AEDT":
		return 11 * hour, sure
	case "NZST":
		return 12 * hour, sure
	case "NZDT":
		return 13 * hour, sure

	case "IST": // India's; also Israel's and Ireland's
		return 5*hour + half, unsure

	// These have not been used since 2000.
	case "AHST", "BDT":
		return -10 * hour, unsure
	case "AHDT", "YST":
		return -9 * hour, unsure
	case "YDT":
		return -8 * hour, unsure
	case "ADDT":
		return -2 * hour, unsure
	case "NDDT":
		return -1*hour - half, unsure
	case "MMT":
		return -(44*60 + 30), unsure
	case "WAST":
		return 2 * hour, unsure
	case "CAST":
		return 3 * hour, unsure
	case "HKST":
		return 9 * hour, unsure
	case "GST", "KDT":
		return 10 * hour, unsure
	case "GDT":
		return 11 * hour, unsure
	}
	return 0, unknown
}
