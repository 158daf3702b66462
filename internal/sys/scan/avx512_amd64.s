//go:build !purego

#include "textflag.h"

// These kernels need cpu.HasAVX512. They use only the registers from Z16 on, which SSE code cannot see. So they
// need no VZEROUPPER to keep the SSE code that follows from slowing down.

// byteNumbers is the bytes 0 to 63.
DATA byteNumbers<>+0(SB)/8, $0x0706050403020100
DATA byteNumbers<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA byteNumbers<>+16(SB)/8, $0x1716151413121110
DATA byteNumbers<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA byteNumbers<>+32(SB)/8, $0x2726252423222120
DATA byteNumbers<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA byteNumbers<>+48(SB)/8, $0x3736353433323130
DATA byteNumbers<>+56(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL byteNumbers<>(SB), RODATA|NOPTR, $64

// START_POSITIONS prepares the registers for STORE_POSITIONS. CX is the position of the first mask's bit 0.
#define START_POSITIONS \
	VMOVDQU8     byteNumbers<>(SB), Z16 \
	VPBROADCASTD CX, Z17 \
	MOVL         $64, AX \
	VPBROADCASTD AX, Z18 \
	XORL         R10, R10

// STORE_SIXTEEN adds Z17 to each of the 16 lowest bytes of Z19, and stores the sums after the R10 words at DI,
// from off bytes on.
#define STORE_SIXTEEN(off) \
	VPMOVZXBD X19, Z20 \
	VPADDD    Z17, Z20, Z20 \
	VMOVDQU32 Z20, off(DI)(R10*4)

// STORE_POSITIONS appends the position of each bit that is set in K1 to the R10 words at DI, and advances Z17 to the
// next mask. It writes 16 or 64 words whatever the number of bits, so that its one branch is predictable. VALIGND
// moves the next 16 bytes of Z19 down. VPCOMPRESSB keeps the bytes of Z19 that it does not set, so each mask would
// have to wait for the result of the one before. VPXORD prevents that: writing X19 clears all of Z19.
#define STORE_POSITIONS \
	VPXORD      X19, X19, X19 \
	VPCOMPRESSB Z16, K1, Z19 \
	KMOVQ       K1, AX \
	POPCNTQ     AX, AX \
	STORE_SIXTEEN(0) \
	CMPQ        AX, $16 \
	JLE         stored \
	VALIGND     $4, Z19, Z19, Z19 \
	STORE_SIXTEEN(64) \
	VALIGND     $4, Z19, Z19, Z19 \
	STORE_SIXTEEN(128) \
	VALIGND     $4, Z19, Z19, Z19 \
	STORE_SIXTEEN(192) \
stored: \
	ADDQ        AX, R10 \
	VPADDD      Z18, Z17, Z17

// func positionsAVX512(dst []uint32, masks []uint64, base uint32) (n int)
TEXT ·positionsAVX512(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ masks_base+24(FP), SI
	MOVQ masks_len+32(FP), R9
	MOVL base+48(FP), CX
	START_POSITIONS
	JMP  test

mask:
	KMOVQ (SI), K1
	STORE_POSITIONS
	ADDQ  $8, SI

test:
	DECQ R9
	JGE  mask
	MOVQ R10, n+56(FP)
	RET

// func endsAVX512(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)
TEXT ·endsAVX512(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         want+24(FP), R11
	MOVQ         text_base+32(FP), SI
	MOVQ         text_len+40(FP), R9
	MOVQ         from+56(FP), CX
	MOVBLZX      delimiter+64(FP), AX
	VPBROADCASTB AX, Z21
	START_POSITIONS
	JMP          test

block:
	PREFETCHT0 1024(SI)(CX*1)
	VPCMPEQB   (SI)(CX*1), Z21, K1
	STORE_POSITIONS
	ADDQ       $64, CX

test:
	CMPQ CX, R9
	JGE  done
	CMPQ R10, R11
	JLT  block

done:
	MOVQ R10, n+72(FP)
	RET

// func compareAdjacentAVX512(dst []Comparison, text []byte, spans []Span)
TEXT ·compareAdjacentAVX512(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), R11
	MOVQ text_base+24(FP), R8
	MOVQ spans_base+48(FP), R10
	MOVQ spans_len+56(FP), R9
	JMP  test

pair:
	MOVL (R10), DI
	MOVL 4(R10), R12
	SUBL DI, R12
	MOVL 8(R10), SI
	MOVL 12(R10), R13
	SUBL SI, R13
	ADDQ R8, DI
	ADDQ R8, SI

	// R12 becomes the shorter length. R13 becomes the difference of the lengths, which is the result if one
	// span is a prefix of the other.
	MOVL    R13, AX
	SUBL    R12, R13
	CMOVLCS AX, R12
	XORL    CX, CX // the number of bytes compared so far

block:
	VMOVDQU8 (SI)(CX*1), Z16
	VPCMPB   $4, (DI)(CX*1), Z16, K1 // not equal
	KMOVQ    K1, AX
	TZCNTQ   AX, AX

	// The only branch is on whether both spans are equal through the end of this block.
	MOVL    R12, BX
	SUBL    CX, BX
	CMPL    AX, BX
	CMOVLHI BX, AX
	ADDL    AX, CX
	CMPL    AX, $64
	JEQ     block

	MOVBLZX (SI)(CX*1), AX
	MOVBLZX (DI)(CX*1), BX
	SUBL    BX, AX
	CMPL    CX, R12
	CMOVLEQ R13, AX
	ADDQ    $8, R10
	ADDQ    $8, R11
	MOVL    CX, (R11)
	MOVL    AX, 4(R11)

test:
	DECQ R9
	JG   pair
	RET
