//go:build !purego

#include "textflag.h"

// SSE2 is part of every amd64 processor, so nothing needs detecting.

// BROADCAST copies the byte in AX to all of x.
#define BROADCAST(x) \
	IMUL3L $0x01010101, AX, AX \
	MOVD   AX, x \
	PSHUFD $0, x, x

// MATCH sets 16 bits of r to show which of the 16 bytes at off(SI) equal the byte in X0. For the checksum, it
// also adds those bytes to the running sums in X4, and adds X4 to X5.
#define MATCH(off, r) \
	MOVOU    off(SI), X2 \
	PADDQ    X2, X4 \
	PADDQ    X4, X5 \
	PCMPEQB  X0, X2 \
	PMOVMSKB X2, r

// EITHER is like MATCH, but matches the byte in X0 or the byte in X1, and computes no checksum.
#define EITHER(off, r) \
	MOVOU    off(SI), X2 \
	MOVO     X2, X3 \
	PCMPEQB  X0, X2 \
	PCMPEQB  X1, X3 \
	POR      X3, X2 \
	PMOVMSKB X2, r

// MASK sets AX from the 64 bytes at SI.
#define MASK(match) \
	match(0, AX) \
	match(16, BX) \
	match(32, DX) \
	match(48, R8) \
	SHLQ $16, BX \
	SHLQ $32, DX \
	SHLQ $48, R8 \
	ORQ  BX, AX \
	ORQ  R8, DX \
	ORQ  DX, AX

// func mask(text *[Width]byte, c, d byte) uint64
TEXT ·mask(SB), NOSPLIT, $0-24
	MOVQ    text+0(FP), SI
	MOVBLZX c+8(FP), AX
	BROADCAST(X0)
	MOVBLZX d+9(FP), AX
	BROADCAST(X1)
	MASK(EITHER)
	MOVQ AX, ret+16(FP)
	RET

// func masks(dst []uint64, text []byte, c byte, sums *fletcher)
TEXT ·masks(SB), NOSPLIT, $0-64
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVBLZX c+48(FP), AX
	BROADCAST(X0)
	MOVQ  sums+56(FP), R9
	MOVOU (R9), X4
	MOVOU 16(R9), X5
	TESTQ CX, CX
	JZ    done

loop:
	PREFETCHT0 2048(SI) // hardware prefetch stops at each page's edge
	MASK(MATCH)
	MOVQ AX, (DI)
	ADDQ $64, SI
	ADDQ $8, DI
	DECQ CX
	JNZ  loop

done:
	MOVOU X4, (R9)
	MOVOU X5, 16(R9)
	RET

// DELIMITERS is like MATCH, but computes no checksum.
#define DELIMITERS(off, r) \
	MOVOU    off(SI), X2 \
	PCMPEQB  X0, X2 \
	PMOVMSKB X2, r

// EQUALS sets 16 bits of r to show which of the 16 bytes at off(SI) equal the bytes at off(DI).
#define EQUALS(off, r) \
	MOVOU    off(SI), X2 \
	MOVOU    off(DI), X3 \
	PCMPEQB  X3, X2 \
	PMOVMSKB X2, r

// func compareWithEarlier(above, line *byte, delimiter byte) (shared, length int)
TEXT ·compareWithEarlier(SB), NOSPLIT, $0-40
	MOVQ    above+0(FP), DI
	MOVQ    line+8(FP), SI
	MOVBLZX delimiter+16(FP), AX
	BROADCAST(X0)
	XORL CX, CX // the number of bytes compared so far

equal:
	MASK(DELIMITERS)
	MOVQ AX, R9
	MASK(EQUALS)
	NOTQ AX
	MOVQ AX, BX
	ORQ  R9, BX
	JNZ  differs
	ADDQ $64, SI
	ADDQ $64, DI
	ADDQ $64, CX
	JMP  equal

differs:
	// If this block has no difference, it has the delimiter, so a count of 64 reaches past the line's end.
	MOVL    $64, BX
	BSFQ    AX, AX
	CMOVQEQ BX, AX
	ADDQ    CX, AX
	MOVQ    AX, shared+24(FP)
	TESTQ   R9, R9
	JNZ     ended

searching:
	ADDQ  $64, SI
	ADDQ  $64, CX
	MASK(DELIMITERS)
	MOVQ  AX, R9
	TESTQ R9, R9
	JZ    searching

ended:
	BSFQ R9, R9
	ADDQ CX, R9
	MOVQ R9, length+32(FP)
	RET

// func Prefetch(text []byte)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVQ text_base+0(FP), SI
	MOVQ text_len+8(FP), CX

loop:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	SUBQ       $64, CX
	JG         loop
	RET

// func prefetchAhead(a, b unsafe.Pointer)
TEXT ·prefetchAhead(SB), NOSPLIT, $0-16
	MOVQ       a+0(FP), SI
	MOVQ       b+8(FP), DI
	PREFETCHT0 256(SI)
	PREFETCHT0 256(DI)
	RET

// POPBIT appends CX plus the position of the lowest set bit of AX to the R10 words at DI, and clears that
// bit. If AX is zero, it stores a word but does not count it in R10. Older processors run TZCNT as BSF, which
// gives the same position.
#define POPBIT \
	TZCNTQ AX, BX \
	ADDL   CX, BX \
	MOVL   BX, (DI)(R10*4) \
	MOVQ   AX, BX \
	SUBQ   $1, BX \
	SBBQ   $-1, R10 \
	ANDQ   BX, AX

// func endsSSE2(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)
TEXT ·endsSSE2(SB), NOSPLIT, $0-80
	MOVQ    dst_base+0(FP), DI
	MOVQ    want+24(FP), R11
	MOVQ    text_base+32(FP), SI
	MOVQ    text_len+40(FP), R9
	MOVQ    from+56(FP), CX
	MOVBLZX delimiter+64(FP), AX
	BROADCAST(X0)
	ADDQ CX, SI
	XORL R10, R10
	JMP  test

block:
	PREFETCHT0 1024(SI)
	MASK(DELIMITERS)

	// Whether a line ends in this block is unpredictable, so the first bit is popped without a branch.
	POPBIT
	JZ next

more:
	POPBIT
	POPBIT
	POPBIT
	POPBIT
	JNZ more

next:
	ADDQ $64, SI
	ADDQ $64, CX

test:
	CMPQ CX, R9
	JGE  done
	CMPQ R10, R11
	JLT  block

done:
	MOVQ R10, n+72(FP)
	RET

// func positionsSSE2(dst []uint32, masks []uint64, base uint32) (n int)
TEXT ·positionsSSE2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ masks_base+24(FP), SI
	MOVQ masks_len+32(FP), R9
	MOVL base+48(FP), CX
	XORL R10, R10
	JMP  test

mask:
	// As in ends, the first bit is popped without a branch.
	MOVQ (SI), AX
	POPBIT
	JZ   next

more:
	POPBIT
	POPBIT
	POPBIT
	POPBIT
	JNZ more

next:
	ADDQ $8, SI
	ADDL $64, CX

test:
	DECQ R9
	JGE  mask
	MOVQ R10, n+56(FP)
	RET

// QUARTER stores 16 bits of a mask at off(DI), which show the bytes of x that equal the byte in wanted.
#define QUARTER(x, wanted, off) \
	MOVO     x, X8 \
	PCMPEQB  wanted, X8 \
	PMOVMSKB X8, AX \
	MOVW     AX, off(DI)

// STOREMASK stores a whole mask, of the 64 bytes in X4 to X7.
#define STOREMASK(wanted, off) \
	QUARTER(X4, wanted, off) \
	QUARTER(X5, wanted, off+2) \
	QUARTER(X6, wanted, off+4) \
	QUARTER(X7, wanted, off+6)

// func masksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte)
TEXT ·masksOfFour(SB), NOSPLIT, $0-56
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVQ    wanted+48(FP), BX
	MOVBLZX (BX), AX
	BROADCAST(X0)
	MOVBLZX 1(BX), AX
	BROADCAST(X1)
	MOVBLZX 2(BX), AX
	BROADCAST(X2)
	MOVBLZX 3(BX), AX
	BROADCAST(X3)
	JMP     test

loop:
	MOVOU (SI), X4
	MOVOU 16(SI), X5
	MOVOU 32(SI), X6
	MOVOU 48(SI), X7
	STOREMASK(X0, 0)
	STOREMASK(X1, 8)
	STOREMASK(X2, 16)
	STOREMASK(X3, 24)
	ADDQ  $64, SI
	ADDQ  $32, DI

test:
	DECQ CX
	JGE  loop
	RET

// func masksAt(dst []uint64, text []byte, spans []Span, c, d byte)
TEXT ·masksAt(SB), NOSPLIT, $0-74
	MOVQ    dst_base+0(FP), DI
	MOVQ    text_base+24(FP), R9
	MOVQ    spans_base+48(FP), R10
	MOVQ    spans_len+56(FP), CX
	MOVBLZX c+72(FP), AX
	BROADCAST(X0)
	MOVBLZX d+73(FP), AX
	BROADCAST(X1)
	JMP test

loop:
	MOVL (R10), SI
	ADDQ R9, SI
	MASK(EITHER)
	MOVQ AX, (DI)
	ADDQ $8, DI
	ADDQ $8, R10

test:
	DECQ CX
	JGE  loop
	RET

// func compareAdjacentSSE2(dst []Comparison, text []byte, spans []Span)
TEXT ·compareAdjacentSSE2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), R11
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
	ADDQ text_base+24(FP), DI
	ADDQ text_base+24(FP), SI

	// R12 becomes the shorter length. R13 becomes the difference of the lengths, which is the result if one
	// span is a prefix of the other.
	MOVL    R13, AX
	SUBL    R12, R13
	CMOVLCS AX, R12
	XORL    CX, CX // the number of bytes compared so far

block:
	MASK(EQUALS)
	NOTQ    AX
	MOVL    $64, BX
	BSFQ    AX, AX
	CMOVQEQ BX, AX

	// The only branch is on whether both spans are equal through the end of this block.
	MOVL    R12, BX
	SUBL    CX, BX
	CMPL    AX, BX
	CMOVLHI BX, AX
	ADDL    AX, CX
	ADDQ    AX, DI
	ADDQ    AX, SI
	CMPL    AX, $64
	JEQ     block

	MOVBLZX (SI), AX
	MOVBLZX (DI), BX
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
