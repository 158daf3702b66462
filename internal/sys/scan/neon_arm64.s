//go:build !purego

#include "textflag.h"

// NEON is part of every arm64 processor, so nothing needs detecting. It has no instruction that makes a bit mask from a
// comparison. Instead, each byte of the result keeps only the bit for its position, and neighbours are added in pairs
// until eight bytes remain.
//
// In every kernel V0 to V3 hold a block of 64 bytes, V4 to V7 hold the result of comparing it, V16 and V17 hold the
// bytes that are wanted, and V31 holds the bit for each position.

// START prepares V31. It overwrites R0.
#define START \
	MOVD $0x8040201008040201, R0 \
	VDUP R0, V31.D2

// LOAD_BLOCK loads the 64 bytes at the address in r.
#define LOAD_BLOCK(r) VLD1 (r), [V0.B16, V1.B16, V2.B16, V3.B16]

// TO_MASK sets the bits of r to show which bytes of V4 to V7 are all ones.
#define TO_MASK(r) \
	VAND  V31.B16, V4.B16, V4.B16 \
	VAND  V31.B16, V5.B16, V5.B16 \
	VAND  V31.B16, V6.B16, V6.B16 \
	VAND  V31.B16, V7.B16, V7.B16 \
	VADDP V5.B16, V4.B16, V4.B16 \
	VADDP V7.B16, V6.B16, V6.B16 \
	VADDP V6.B16, V4.B16, V4.B16 \
	VADDP V4.B16, V4.B16, V4.B16 \
	VMOV  V4.D[0], r

// COMPARE compares the four parts of the block with four vectors.
#define COMPARE(a, b, c, d) \
	VCMEQ a.B16, V0.B16, V4.B16 \
	VCMEQ b.B16, V1.B16, V5.B16 \
	VCMEQ c.B16, V2.B16, V6.B16 \
	VCMEQ d.B16, V3.B16, V7.B16

// MATCH sets r to the mask of the block's bytes that equal the byte in all of v.
#define MATCH(v, r) \
	COMPARE(v, v, v, v) \
	TO_MASK(r)

// OR_MATCH adds to the result the bytes of one part of the block that equal the byte in V17.
#define OR_MATCH(part, result) \
	VCMEQ V17.B16, part.B16, V20.B16 \
	VORR  V20.B16, result.B16, result.B16

// MATCH_EITHER sets r to the mask of the block's bytes that equal the byte in V16 or the byte in V17.
#define MATCH_EITHER(r) \
	COMPARE(V16, V16, V16, V16) \
	OR_MATCH(V0, V4) \
	OR_MATCH(V1, V5) \
	OR_MATCH(V2, V6) \
	OR_MATCH(V3, V7) \
	TO_MASK(r)

// DIFFERENCES sets r to the mask of the block's bytes that differ from the 64 bytes at the address in other.
#define DIFFERENCES(other, r) \
	VLD1 (other), [V20.B16, V21.B16, V22.B16, V23.B16] \
	COMPARE(V20, V21, V22, V23) \
	TO_MASK(r) \
	MVN  r, r

// LOWEST_BIT sets to to the position of the lowest set bit of from, or to 64 if there is none.
#define LOWEST_BIT(from, to) \
	RBIT from, to \
	CLZ  to, to

// func mask(text *[Width]byte, c, d byte) uint64
TEXT ·mask(SB), NOSPLIT, $0-24
	START
	MOVD  text+0(FP), R1
	MOVBU c+8(FP), R2
	MOVBU d+9(FP), R3
	VDUP  R2, V16.B16
	VDUP  R3, V17.B16
	LOAD_BLOCK(R1)
	MATCH_EITHER(R0)
	MOVD  R0, ret+16(FP)
	RET

// ADD_TO_CHECKSUM adds a part of the block to the running sums in V18, and adds V18 to V19.
#define ADD_TO_CHECKSUM(part) \
	VADD part.D2, V18.D2, V18.D2 \
	VADD V18.D2, V19.D2, V19.D2

// func masks(dst []uint64, text []byte, c byte, sums *fletcher)
TEXT ·masks(SB), NOSPLIT, $0-64
	START
	MOVD  dst_base+0(FP), R1
	MOVD  dst_len+8(FP), R2
	MOVD  text_base+24(FP), R3
	MOVBU c+48(FP), R4
	VDUP  R4, V16.B16
	MOVD  sums+56(FP), R5
	VLD1  (R5), [V18.D2, V19.D2]
	CBZ   R2, done

block:
	PRFM   2048(R3), PLDL1KEEP // hardware prefetch may stop at each page's edge
	LOAD_BLOCK(R3)
	ADD    $64, R3
	ADD_TO_CHECKSUM(V0)
	ADD_TO_CHECKSUM(V1)
	ADD_TO_CHECKSUM(V2)
	ADD_TO_CHECKSUM(V3)
	MATCH(V16, R0)
	MOVD.P R0, 8(R1)
	SUB    $1, R2
	CBNZ   R2, block

done:
	VST1 [V18.D2, V19.D2], (R5)
	RET

// func masksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte)
TEXT ·masksOfFour(SB), NOSPLIT, $0-56
	START
	MOVD  dst_base+0(FP), R1
	MOVD  dst_len+8(FP), R2
	MOVD  text_base+24(FP), R3
	MOVD  wanted+48(FP), R4
	VLD4R (R4), [V16.B16, V17.B16, V18.B16, V19.B16] // fills each register with one of the four bytes
	CBZ   R2, done

block:
	LOAD_BLOCK(R3)
	ADD   $64, R3
	MATCH(V16, R5)
	MATCH(V17, R6)
	MATCH(V18, R7)
	MATCH(V19, R8)
	STP.P (R5, R6), 16(R1)
	STP.P (R7, R8), 16(R1)
	SUB   $1, R2
	CBNZ  R2, block

done:
	RET

// func masksAt(dst []uint64, text []byte, spans []Span, c, d byte)
TEXT ·masksAt(SB), NOSPLIT, $0-74
	START
	MOVD  dst_base+0(FP), R1
	MOVD  text_base+24(FP), R2
	MOVD  spans_base+48(FP), R3
	MOVD  spans_len+56(FP), R4
	MOVBU c+72(FP), R5
	MOVBU d+73(FP), R6
	VDUP  R5, V16.B16
	VDUP  R6, V17.B16
	CBZ   R4, done

span:
	MOVWU.P 8(R3), R5
	ADD     R2, R5
	LOAD_BLOCK(R5)
	MATCH_EITHER(R0)
	MOVD.P  R0, 8(R1)
	SUB     $1, R4
	CBNZ    R4, span

done:
	RET

// func compareWithEarlier(above, line *byte, delimiter byte) (shared, length int)
TEXT ·compareWithEarlier(SB), NOSPLIT, $0-40
	START
	MOVD  above+0(FP), R1
	MOVD  line+8(FP), R2
	MOVBU delimiter+16(FP), R3
	VDUP  R3, V16.B16
	MOVD  ZR, R3 // the number of bytes compared so far

equal:
	LOAD_BLOCK(R2)
	MATCH(V16, R4)
	DIFFERENCES(R1, R5)
	ORR  R4, R5, R6
	CBNZ R6, differs
	ADD  $64, R1
	ADD  $64, R2
	ADD  $64, R3
	B    equal

differs:
	// If this block has no difference, it has the delimiter, so a count of 64 reaches past the line's end.
	LOWEST_BIT(R5, R5)
	ADD  R3, R5
	MOVD R5, shared+24(FP)
	CBNZ R4, ended

searching:
	ADD $64, R2
	ADD $64, R3
	LOAD_BLOCK(R2)
	MATCH(V16, R4)
	CBZ R4, searching

ended:
	LOWEST_BIT(R4, R4)
	ADD  R3, R4
	MOVD R4, length+32(FP)
	RET

// func compareAdjacent(dst []Comparison, text []byte, spans []Span)
TEXT ·compareAdjacent(SB), NOSPLIT, $0-72
	START
	MOVD dst_base+0(FP), R1
	MOVD text_base+24(FP), R2
	MOVD spans_base+48(FP), R3
	MOVD spans_len+56(FP), R4
	B    test

pair:
	// R5 and R7 become the addresses of the two spans, and R6 and R8 their lengths.
	LDPW (R3), (R5, R6)
	LDPW 8(R3), (R7, R8)
	SUB  R5, R6
	SUB  R7, R8
	ADD  R2, R5
	ADD  R2, R7

	// R6 becomes the shorter length. R9 is the difference of the lengths, which is the result if one span is a
	// prefix of the other.
	SUBS R6, R8, R9
	CSEL LO, R8, R6, R6
	MOVD ZR, R10 // the number of bytes compared so far

block:
	LOAD_BLOCK(R7)
	DIFFERENCES(R5, R0)
	LOWEST_BIT(R0, R0)

	// The only branch is on whether both spans are equal through the end of this block.
	SUB  R10, R6, R11
	CMP  R11, R0
	CSEL HI, R11, R0, R0
	ADD  R0, R10
	ADD  R0, R5
	ADD  R0, R7
	CMP  $64, R0
	BEQ  block

	MOVBU (R7), R0
	MOVBU (R5), R11
	SUB   R11, R0
	CMP   R6, R10
	CSEL  EQ, R9, R0, R0
	ADD   $8, R3
	ADD   $8, R1
	STPW  (R10, R0), (R1)

test:
	SUBS $1, R4
	BGT  pair
	RET

// POP_BIT appends R4 plus the position of the lowest set bit of R0 to the R5 words at R1, and clears that bit. If R0
// is zero, it stores a word but does not count it in R5.
#define POP_BIT \
	LOWEST_BIT(R0, R9) \
	ADD  R4, R9 \
	MOVW R9, (R1)(R5<<2) \
	CMP  $0, R0 \
	CINC NE, R5, R5 \
	SUB  $1, R0, R9 \
	AND  R9, R0

// POP_ALL_BITS does that for all bits of R0. Whether a mask has any is unpredictable, so the first is popped without a
// branch, and the others four at a time.
#define POP_ALL_BITS \
	POP_BIT \
	CBZ  R0, popped \
more: \
	POP_BIT \
	POP_BIT \
	POP_BIT \
	POP_BIT \
	CBNZ R0, more \
popped:

// func ends(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)
TEXT ·ends(SB), NOSPLIT, $0-80
	START
	MOVD  dst_base+0(FP), R1
	MOVD  want+24(FP), R6
	MOVD  text_base+32(FP), R2
	MOVD  text_len+40(FP), R3
	MOVD  from+56(FP), R4
	MOVBU delimiter+64(FP), R5
	VDUP  R5, V16.B16
	ADD   R4, R2
	MOVD  ZR, R5
	B     test

block:
	PRFM 1024(R2), PLDL1KEEP
	LOAD_BLOCK(R2)
	MATCH(V16, R0)
	POP_ALL_BITS
	ADD  $64, R2
	ADD  $64, R4

test:
	CMP R3, R4
	BGE done
	CMP R6, R5
	BLT block

done:
	MOVD R5, n+72(FP)
	RET

// func positions(dst []uint32, masks []uint64, base uint32) (n int)
TEXT ·positions(SB), NOSPLIT, $0-64
	MOVD  dst_base+0(FP), R1
	MOVD  masks_base+24(FP), R2
	MOVD  masks_len+32(FP), R3
	MOVWU base+48(FP), R4
	MOVD  ZR, R5
	CBZ   R3, done

mask:
	MOVD.P 8(R2), R0
	POP_ALL_BITS
	ADD    $64, R4
	SUB    $1, R3
	CBNZ   R3, mask

done:
	MOVD R5, n+56(FP)
	RET

// func Prefetch(text []byte)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVD text_base+0(FP), R1
	MOVD text_len+8(FP), R2

line:
	PRFM (R1), PLDL1KEEP
	ADD  $64, R1
	SUBS $64, R2
	BGT  line
	RET

// func prefetchAhead(a, b unsafe.Pointer)
TEXT ·prefetchAhead(SB), NOSPLIT, $0-16
	MOVD a+0(FP), R1
	MOVD b+8(FP), R2
	PRFM 256(R1), PLDL1KEEP
	PRFM 256(R2), PLDL1KEEP
	RET
