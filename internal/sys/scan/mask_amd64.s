//go:build !purego

#include "textflag.h"

// SSE2 is part of every amd64 processor, so nothing needs detecting.

// SPREAD copies the byte in AX to all of x.
#define SPREAD(x) \
	IMUL3L $0x01010101, AX, AX \
	MOVD   AX, x \
	PSHUFD $0, x, x

// MATCH sets 16 bits of r: which bytes at offset off from SI are that of X0. It
// adds them to the running sums in X4, and those to X5.
#define MATCH(off, r) \
	MOVOU    off(SI), X2 \
	PADDQ    X2, X4 \
	PADDQ    X4, X5 \
	PCMPEQB  X0, X2 \
	PMOVMSKB X2, r

// EITHER is MATCH for the byte of X0 or that of X1, without the sums.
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
	SPREAD(X0)
	MOVBLZX d+9(FP), AX
	SPREAD(X1)
	MASK(EITHER)
	MOVQ AX, ret+16(FP)
	RET

// func masks(dst []uint64, text []byte, c byte, sums *fletcher)
TEXT ·masks(SB), NOSPLIT, $0-64
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVBLZX c+48(FP), AX
	SPREAD(X0)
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
