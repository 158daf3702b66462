//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// LOCATE_LINE sets address and length to those of the line of the ref in R0, in the text at R2.
#define LOCATE_LINE(address, length) \
	ADD R0>>const_offsetShift, R2, address \
	AND $const_MaxLength, R0, length

// PREFETCH_LINE starts to load the line of the ref in R0. It overwrites R5, R6 and R7.
#define PREFETCH_LINE \
	LOCATE_LINE(R5, R6) \
	ADD  $63, R5, R7 \
	ADD  R5, R6 \
	PRFM (R5), PLDL1KEEP \
	PRFM (R7), PLDL1KEEP \
	PRFM (R6), PLDL1KEEP

// func Prefetch(text []byte, refs []Ref)
TEXT ·Prefetch(SB), NOSPLIT, $0-48
	MOVD text_base+0(FP), R2
	MOVD refs_base+24(FP), R3
	MOVD refs_len+32(FP), R4
	CBZ  R4, done

line:
	MOVD.P 8(R3), R0
	PREFETCH_LINE
	SUB    $1, R4
	CBNZ   R4, line

done:
	RET

// COPY_BLOCK copies 64 bytes from R5 to R7.
#define COPY_BLOCK \
	VLD1 (R5), [V0.B16, V1.B16, V2.B16, V3.B16] \
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R7)

// func fetchLines(dst, text []byte, refs []Ref)
TEXT ·fetchLines(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R1
	MOVD text_base+24(FP), R2
	MOVD refs_base+48(FP), R3
	MOVD refs_len+56(FP), R4
	CBZ  R4, done
	SUB  $1, R4
	ADD  R4<<3, R3, R4 // the last ref
	MOVD ZR, R8        // the offset in dst

line:
	ADD  $(8*const_fetchDistance), R3, R0
	CMP  R4, R0
	CSEL HI, R4, R0, R0
	MOVD (R0), R0
	PREFETCH_LINE

	// Point the ref at the copy.
	MOVD   (R3), R0
	LOCATE_LINE(R5, R6)
	AND    $((1<<const_offsetShift)-1), R0
	ORR    R8<<const_offsetShift, R0, R0
	MOVD.P R0, 8(R3)

	// Copy R6 bytes from R5 to R7.
	ADD $1, R6
	ADD R8, R1, R7
	ADD R6, R8

block:
	COPY_BLOCK
	SUBS $64, R6
	CSEL LT, ZR, R6, R6
	CMP  $64, R6
	BHI  long
	ADD  R6, R5
	ADD  R6, R7
	COPY_BLOCK
	CMP  R4, R3
	BLS  line

done:
	RET

long:
	ADD $64, R5
	ADD $64, R7
	B   block

// func copyShortNEON(dst, text []byte, refs []Ref) (n, size int)
TEXT ·copyShortNEON(SB), NOSPLIT, $0-88
	MOVD dst_base+0(FP), R1
	MOVD dst_len+8(FP), R12
	SUB  $((const_MaxCopies+1)*const_shortLine), R12 // the last offset in dst where any ref is sure to fit
	MOVD text_base+24(FP), R2
	MOVD refs_base+48(FP), R3
	MOVD refs_len+56(FP), R4
	MOVD ZR, R10 // the offset in dst
	MOVD ZR, R11 // the index in refs
	B    test

line:
	MOVD (R3)(R11<<3), R0
	LOCATE_LINE(R5, R6)
	CMP  $const_shortLine, R6
	BHS  done
	CMP  R12, R10
	BGT  done
	UBFX $const_lengthBits, R0, $const_CopyBits, R8

	// Load the line's first 64 bytes, and its last 64, which start at R9. For a short line they are the same.
	SUBS $63, R6, R9
	CSEL LT, ZR, R9, R9
	VLD1 (R5), [V0.B16, V1.B16, V2.B16, V3.B16]
	ADD  R9, R5
	VLD1 (R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	ADD  $1, R6

copy:
	ADD  R10, R1, R7
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R7)
	ADD  R9, R7
	VST1 [V4.B16, V5.B16, V6.B16, V7.B16], (R7)
	ADD  R6, R10
	SUBS $1, R8
	BGE  copy
	ADD  $1, R11

test:
	CMP R4, R11
	BLT line

done:
	MOVD R11, n+72(FP)
	MOVD R10, size+80(FP)
	RET
