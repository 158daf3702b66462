package order

import (
	"bytes"
	"math/big"
	"math/bits"
	"sync/atomic"
)

// round returns the long double nearest to a decimal numeral.
//
// Up to 19 digits fit in a word. Multiplying that word by the first 128 bits of
// the power of ten gives the mantissa and 64 more bits, with an error of at
// most 2 in the last place. Those extra bits decide the rounding, unless they
// are very close to one half.
func (n numeral) round() (exponent uint16, mantissa uint64) {
	power := n.exponent - int64(len(n.fraction))
	if len(n.whole)+len(n.fraction) > wordDigits || power < -maxPower || power > maxPower {
		return n.roundExactly()
	}
	var digits uint64
	for _, c := range n.whole {
		digits = digits*10 + uint64(c-'0')
	}
	for _, c := range n.fraction {
		digits = digits*10 + uint64(c-'0')
	}
	if digits == 0 {
		return 0, 0
	}

	ten := powerOfTen(int(power))
	shift := bits.LeadingZeros64(digits)
	high, low := bits.Mul64(digits<<shift, ten.high)
	middle, _ := bits.Mul64(digits<<shift, ten.low)
	low, carry := bits.Add64(low, middle, 0)
	high += carry
	short := ^high >> 63 // 1 if the product's top bit is clear, so that it must be shifted
	high = high<<short | low>>63&short
	low = low << short
	// The extra bits are too close to one half to decide, or rounding up could overflow the mantissa.
	if low-(topBit-8) <= 16 || high == 1<<64-1 {
		return n.roundExactly()
	}
	return uint16(exponentBias + ten.exponent + 63 - shift - int(short)), high + low>>63
}

// maxPower keeps round clear of subnormal numbers and of overflow.
const maxPower = 4900

// A power is 0.(high)(low) × 2^exponent, in binary, rounded down.
type power struct {
	high, low uint64
	exponent  int
}

// powers is filled on demand; real data uses a few dozen entries.
var powers [2*maxPower + 1]atomic.Pointer[power]

func powerOfTen(n int) *power {
	if p := powers[n+maxPower].Load(); p != nil {
		return p
	}
	numerator, denominator := fraction(big.NewInt(1), 10, int64(n))
	f := new(big.Float).SetPrec(128).SetMode(big.ToZero)
	exponent := f.Quo(new(big.Float).SetInt(numerator), new(big.Float).SetInt(denominator)).MantExp(f)
	low, _ := f.SetMantExp(f, 128).Int(nil)
	high := new(big.Int).Rsh(low, 64)
	p := &power{high.Uint64(), low.Sub(low, new(big.Int).Lsh(high, 64)).Uint64(), exponent}
	powers[n+maxPower].Store(p)
	return p
}

// fraction returns digits × radix^power as a quotient of integers.
func fraction(digits *big.Int, radix, power int64) (numerator, denominator *big.Int) {
	scale := new(big.Int).Exp(big.NewInt(radix), big.NewInt(max(power, -power)), nil)
	if power < 0 {
		return digits, scale
	}
	return digits.Mul(digits, scale), big.NewInt(1)
}

// roundExactly is like round, but uses big integers, and so works for any
// numeral. It rounds ties to even.
func (n numeral) roundExactly() (exponent uint16, mantissa uint64) {
	digits, dropped := n.significantDigits()
	if len(digits) == 0 {
		return 0, 0
	}
	radix := int64(10)
	perDigit := int64(1)
	maxMagnitude := int64(5000)
	if n.base == 16 {
		radix = 2
		perDigit = 4
		maxMagnitude = 17000
	}
	power := n.exponent + perDigit*int64(dropped-len(n.fraction))
	if size := power + perDigit*int64(len(digits)); size > maxMagnitude {
		return infiniteExponent, topBit
	} else if size < -maxMagnitude {
		return 0, 0
	}
	value, _ := new(big.Int).SetString(string(digits), n.base)
	numerator, denominator := fraction(value, radix, power)

	// Scale the quotient to 64 bits, or to as many as a subnormal number has.
	const leastScale = 1 - exponentBias - 63
	scale := max(numerator.BitLen()-denominator.BitLen()-64, leastScale)
	numerator.Lsh(numerator, uint(max(-scale, 0)))
	denominator.Lsh(denominator, uint(max(scale, 0)))
	if numerator.Cmp(new(big.Int).Lsh(denominator, 64)) >= 0 {
		denominator.Lsh(denominator, 1)
		scale++
	}
	quotient, remainder := numerator.QuoRem(numerator, denominator, new(big.Int))
	mantissa = quotient.Uint64()
	remainder.Lsh(remainder, 1) // to compare it with half of the denominator
	if side := remainder.Cmp(denominator); side > 0 || side == 0 && mantissa&1 == 1 {
		mantissa++
		if mantissa == 0 {
			mantissa = topBit
			scale++
		}
	}
	// A subnormal number lacks the mantissa's top bit, and so gets the exponent 0.
	if biased := scale - leastScale + int(mantissa>>63); biased < infiniteExponent {
		return uint16(biased), mantissa
	}
	return infiniteExponent, topBit
}

// significantDigits returns the digits from the first nonzero one on, and the
// number of digits that it dropped from the end. Every halfway point between
// two long doubles has fewer than maxDigits digits, so beyond that it only
// matters whether any digit is nonzero.
func (n numeral) significantDigits() (digits []byte, dropped int) {
	const maxDigits = 12000
	sticky := false
	for _, part := range [][]byte{n.whole, n.fraction} {
		if len(digits) == 0 {
			part = bytes.TrimLeft(part, "0")
		}
		kept := min(len(part), maxDigits-len(digits))
		digits = append(digits, part[:kept]...)
		dropped += len(part) - kept
		sticky = sticky || len(bytes.TrimLeft(part[kept:], "0")) > 0
	}
	if sticky {
		return append(digits, '1'), dropped - 1
	}
	return digits, dropped
}
