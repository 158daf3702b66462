package value

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// cutAffixes removes the sign, currency and percent sign from around a number.
// They may come in any order: -$2.50, $-2.50, ($2.50), 2,50- €, − 2.50 EUR. ok
// is false if nothing remains, or if there is more than one sign or more than
// two units.
func cutAffixes(cell []byte) (number []byte, negative, ok bool) {
	var signs, units int
	for {
		cell = bytes.TrimSpace(cell)
		if len(cell) == 0 {
			return nil, false, false
		}
		first, firstSize := utf8.DecodeRune(cell)
		last, lastSize := utf8.DecodeLastRune(cell)
		switch before, after := unitPrefixLen(cell), unitSuffixLen(cell); {
		case first == '(' && last == ')':
			cell = cell[1 : len(cell)-1]
			negative = true
			signs++
		case first == '+' || isMinus(first):
			cell = cell[firstSize:]
			negative = first != '+'
			signs++
		case before > 0:
			cell = cell[before:]
			units++
		case after > 0:
			cell = cell[:len(cell)-after]
			units++
		case bytes.HasSuffix(cell, []byte(",-")) || bytes.HasSuffix(cell, []byte(".-")):
			cell = cell[:len(cell)-2] // 25,- is a round price, not negative
		case last == '+' || isMinus(last):
			cell = cell[:len(cell)-lastSize]
			negative = last != '+'
			signs++
		default:
			const maxUnits = 2 // as in $5 USD
			return cell, negative, signs <= 1 && units <= maxUnits
		}
	}
}

func isMinus(r rune) bool { return r == '-' || r == '−' || r == '–' }

// isUnitRune reports whether r can be part of a currency or percent sign. A
// backslash can, because the yen sign has its code in Shift_JIS and the won
// sign in EUC-KR.
func isUnitRune(r rune) bool {
	return r == '%' || r == '\\' || unicode.IsLetter(r) || unicode.Is(unicode.Sc, r)
}

// unitPrefixLen returns the length of the currency with which cell starts, or 0.
func unitPrefixLen(cell []byte) int {
	n := len(cell) - len(bytes.TrimLeftFunc(cell, isUnitRune))
	if n < len(cell) && cell[n] == '.' && slices.Contains(currencyWords, string(cell[:n+1])) {
		return n + 1
	}
	if n == 0 || !isUnit(string(cell[:n])) {
		return 0
	}
	return n
}

// unitSuffixLen returns the length of the currency or per cent sign with which cell ends, or 0.
func unitSuffixLen(cell []byte) int {
	word := bytes.TrimSuffix(cell, []byte{'.'})
	start := len(bytes.TrimRightFunc(word, isUnitRune))
	if start == len(word) || !isUnit(string(cell[start:])) {
		return 0
	}
	return len(cell) - start
}

func isUnit(word string) bool {
	last, size := utf8.DecodeLastRuneInString(word)
	if unicode.Is(unicode.Sc, last) { // perhaps after a country, as in US$ or R$
		country := word[:len(word)-size]
		return len(country) <= 3 && !strings.ContainsFunc(country, func(r rune) bool { return r < 'A' || r > 'Z' })
	}
	return word == "%" || word == `\` || slices.Contains(currencyWords, word) || len(word) == 3 && strings.Contains(currencyCodes, word)
}

// currencyWords are the currencies that are written as words.
var currencyWords = []string{
	"kr", "kr.", "Kr", "Kr.", "zł", "Kč", "Ft", "Fr", "Fr.", "SFr", "SFr.", "Rs", "Rs.", "Rp", "RM", "R", "TL", "lei", "kn",
	"лв", "лв.", "р.", "руб", "руб.", "грн", "грн.", "円", "元", "원",
}

// currencyCodes lists the codes of ISO 4217, some withdrawn codes, and BTC, ETH
// and RMB.
const currencyCodes = "AED AFN ALL AMD ANG AOA ARS ATS AUD AWG AZN BAM BBD BDT BEF BGN BHD BIF BMD BND BOB BRL BSD BTC BTN BWP BYN BZD " +
	"CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DEM DJF DKK DOP DZD EGP ERN ESP ETB ETH EUR FIM FJD FKP FRF GBP GEL GHS GIP GMD " +
	"GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK ITL JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR " +
	"LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NLG NOK NPR NZD OMR PAB PEN PGK PHP PKR " +
	"PLN PYG QAR RMB RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD " +
	"TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XOF XPF YER ZAR ZMW ZWG"
