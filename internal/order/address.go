package order

import (
	"bytes"
	"encoding/binary"
	"net/netip"
)

// An address is an IP address, and the prefix length, port or end of a range that may follow it.
type address struct {
	ip     netip.Addr
	zone   []byte
	suffix byte       // 0, '-', '/' or ':'; addresses with the same IP sort by this byte
	number int        // the prefix length after '/', or the port after ':'
	last   netip.Addr // the end of the range after '-'
	length int        // the number of bytes that were parsed
}

func (*Spec) addressLength(text []byte) int {
	a, _ := parseAddress(text)
	return a.length
}

func (c *Coder) appendAddress(dst []byte, p *part, text []byte, limit int) ([]byte, Presence) {
	a, ok := parseAddress(text)
	if !ok {
		return dst, Missing
	}
	dst = appendIP(dst, a.ip)
	if !a.ip.Is4() {
		dst = appendText(dst, a.zone[:min(len(a.zone), limit)])
	}
	dst = append(dst, a.suffix)
	if a.suffix == '-' {
		dst = appendIP(dst, a.last)
	} else {
		dst = binary.BigEndian.AppendUint16(dst, uint16(a.number))
	}
	return p.appendAttachedSuffix(dst, text[a.length:], limit), Present
}

func appendIP(dst []byte, ip netip.Addr) []byte {
	if ip.Is4() {
		four := ip.As4()
		return append(append(dst, 4), four[:]...)
	}
	sixteen := ip.As16()
	return append(append(dst, 6), sixteen[:]...)
}

// parseAddress reads 192.0.2.1, 192.0.2.0/24, 192.0.2.1:80, 192.0.2.1-192.0.2.9, 2001:db8::/32,
// fe80::1%eth0 or [2001:db8::1]:80, after any blanks. An IPv6 address needs no brackets before a port if
// the port cannot be a part of it, as in :::22.
func parseAddress(text []byte) (a address, ok bool) {
	rest := bytes.TrimLeft(text, " \t")
	a.ip, rest, ok = cutIPv4(rest)
	if !ok {
		a.ip, a.zone, rest, ok = cutIPv6(rest)
	}
	if !ok {
		return address{}, false
	}
	if len(rest) > 1 && (rest[0] == '/' || rest[0] == ':') && isDigit(rest[1]) {
		a.suffix = rest[0]
		maxValue := 1<<16 - 1
		if a.suffix == '/' {
			maxValue = a.ip.BitLen()
		}
		a.number, rest, ok = cutNumber(rest[1:], 5, maxValue)
		if !ok {
			return address{}, false
		}
	} else if last, after, isRange := cutRangeEnd(rest, a.ip); isRange {
		a.suffix, a.last, rest = '-', last, after
	}
	if continuesAddress(rest) {
		return address{}, false
	}
	a.length = len(text) - len(rest)
	return a, true
}

// continuesAddress reports whether rest, which follows an address, looks like a
// part of it, as the ".5" of 1.2.3.4.5 does. The address is then invalid.
func continuesAddress(rest []byte) bool {
	return len(rest) > 0 && (isDigit(rest[0]) || isLetter(rest[0])) || len(rest) > 1 && rest[0] == '.' && isDigit(rest[1])
}

// cutRangeEnd reads the end of a range that starts at first. It accepts
// "-192.0.2.9", with or without spaces around the dash, and the short form
// "-9", which replaces the last byte of an IPv4 address.
func cutRangeEnd(text []byte, first netip.Addr) (last netip.Addr, rest []byte, ok bool) {
	afterDash, ok := bytes.CutPrefix(bytes.TrimPrefix(text, []byte{' '}), []byte{'-'})
	if !ok {
		return last, nil, false
	}
	end := bytes.TrimPrefix(afterDash, []byte{' '})
	if !first.Is4() {
		last, _, rest, ok = cutIPv6(end)
		return last, rest, ok && !continuesAddress(rest)
	}
	last, rest, ok = cutIPv4(end)
	if !ok && text[0] == '-' {
		four := first.As4()
		var n int
		n, rest, ok = cutNumber(afterDash, 3, 255)
		four[3] = byte(n)
		last = netip.AddrFrom4(four)
	}
	return last, rest, ok && !continuesAddress(rest)
}

// cutNumber reads a decimal number. It fails if the number has more than
// maxDigits digits or is greater than maxValue.
func cutNumber(text []byte, maxDigits, maxValue int) (n int, rest []byte, ok bool) {
	count := countDigits(text)
	if count == 0 || count > maxDigits {
		return 0, nil, false
	}
	n = int(digitsValue(text[:count]))
	return n, text[count:], n <= maxValue
}

// cutIPv4 reads an IPv4 address. Unlike package netip, it accepts leading
// zeros, as in 009.0.0.001. On failure, rest is all of text.
func cutIPv4(text []byte) (_ netip.Addr, rest []byte, ok bool) {
	var four [4]byte
	rest = text
	for i := range four {
		if i > 0 {
			rest, ok = bytes.CutPrefix(rest, []byte{'.'})
			if !ok {
				return netip.Addr{}, text, false
			}
		}
		var n int
		n, rest, ok = cutNumber(rest, 3, 255)
		if !ok {
			return netip.Addr{}, text, false
		}
		four[i] = byte(n)
	}
	return netip.AddrFrom4(four), rest, true
}

func cutIPv6(text []byte) (ip netip.Addr, zone, rest []byte, ok bool) {
	text, bracketed := bytes.CutPrefix(text, []byte{'['})
	n := 0
	for n < len(text) && (isDigit(text[n]) || (text[n]|0x20)-'a' < 6 || text[n] == ':' || text[n] == '.') {
		n++
	}
	ip, ok = parseIPv6(text[:n])
	if !ok && !bracketed {
		// The last colon or point may belong to a port or to the sentence, as in ":::22" or "::1: refused".
		n = max(bytes.LastIndexAny(text[:n], ":."), 0)
		ip, ok = parseIPv6(text[:n])
	}
	rest = text[n:]
	if len(rest) > 1 && rest[0] == '%' {
		end := bytes.IndexAny(rest, "]/: \t,")
		if bracketed {
			end = bytes.IndexByte(rest, ']')
		}
		if end < 0 {
			end = len(rest)
		}
		zone, rest = rest[1:end], rest[end:]
	}
	if bracketed && ok {
		rest, ok = bytes.CutPrefix(rest, []byte{']'})
	}
	return ip, zone, rest, ok
}

func parseIPv6(text []byte) (_ netip.Addr, ok bool) {
	const longest = len("ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255")
	if len(text) > longest || bytes.IndexByte(text, ':') < 0 {
		return netip.Addr{}, false
	}
	ip, err := netip.ParseAddr(string(text))
	return ip, err == nil
}
