package order

import (
	"bytes"
	"encoding/binary"
	"net/netip"
)

// An address is an IP address, and the prefix length or port that may follow it.
type address struct {
	ip     netip.Addr
	zone   []byte
	suffix byte // '/', ':' or 0, which is their order too
	number int
	length int // of its text
}

// AddressLength returns the length of the address at the start of text, or 0.
func AddressLength(text []byte) int {
	a, _ := parseAddress(text)
	return a.length
}

func appendAddress(dst, text []byte, room int) ([]byte, Presence) {
	a, ok := parseAddress(text)
	switch {
	case !ok:
		return dst, Missing
	case a.ip.Is4():
		four := a.ip.As4()
		dst = append(append(dst, 4), four[:]...)
	default:
		sixteen := a.ip.As16()
		dst = append(append(dst, 6), sixteen[:]...)
		dst = appendText(dst, a.zone[:min(len(a.zone), room)])
	}
	return binary.BigEndian.AppendUint16(append(dst, a.suffix), uint16(a.number)), Present
}

// parseAddress reads 192.0.2.1, 192.0.2.0/24, 192.0.2.1:80, 2001:db8::/32, fe80::1%eth0
// or [2001:db8::1]:80, after any blanks.
func parseAddress(text []byte) (a address, ok bool) {
	rest := bytes.TrimLeft(text, " \t")
	if a.ip, rest, ok = cutIPv4(rest); !ok {
		if a.ip, a.zone, rest, ok = cutIPv6(rest); !ok {
			return address{}, false
		}
	}
	if len(rest) > 1 && (rest[0] == '/' || rest[0] == ':') && isDigit(rest[1]) {
		a.suffix = rest[0]
		most := 1<<16 - 1
		if a.suffix == '/' {
			most = a.ip.BitLen()
		}
		if a.number, rest, ok = cutNumber(rest[1:], 5, most); !ok {
			return address{}, false
		}
	}
	// Whatever follows must not be more of the same.
	if len(rest) > 0 && (isDigit(rest[0]) || isLetter(rest[0])) || len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]) {
		return address{}, false
	}
	a.length = len(text) - len(rest)
	return a, true
}

// cutNumber reads up to so many digits, whose value is no more than most.
func cutNumber(text []byte, digits, most int) (n int, rest []byte, ok bool) {
	count := countDigits(text)
	if count == 0 || count > digits {
		return 0, nil, false
	}
	for _, c := range text[:count] {
		n = n*10 + int(c-'0')
	}
	return n, text[count:], n <= most
}

// cutIPv4 takes leading zeros for padding, which package netip refuses. On failure it
// returns all of text.
func cutIPv4(text []byte) (_ netip.Addr, rest []byte, ok bool) {
	var four [4]byte
	rest = text
	for i := range four {
		if i > 0 {
			if rest, ok = bytes.CutPrefix(rest, []byte{'.'}); !ok {
				return netip.Addr{}, text, false
			}
		}
		var n int
		if n, rest, ok = cutNumber(rest, 3, 255); !ok {
			return netip.Addr{}, text, false
		}
		four[i] = byte(n)
	}
	return netip.AddrFrom4(four), rest, true
}

func cutIPv6(text []byte) (ip netip.Addr, zone, rest []byte, ok bool) {
	text, bracketed := bytes.CutPrefix(text, []byte{'['})
	const longest = len("ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255")
	n := 0
	for n < len(text) && (isDigit(text[n]) || (text[n]|0x20)-'a' < 6 || text[n] == ':' || text[n] == '.') {
		n++
	}
	if n > longest || bytes.IndexByte(text[:n], ':') < 0 {
		return ip, nil, nil, false
	}
	ip, err := netip.ParseAddr(string(text[:n]))
	rest = text[n:]
	if len(rest) > 1 && rest[0] == '%' {
		end := bytes.IndexAny(rest, "]/ \t,")
		if end < 0 {
			end = len(rest)
		}
		zone, rest = rest[1:end], rest[end:]
	}
	ok = err == nil
	if bracketed && ok {
		rest, ok = bytes.CutPrefix(rest, []byte{']'})
	}
	return ip, zone, rest, ok
}
