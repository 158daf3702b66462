//go:build !purego

#include "textflag.h"

// SSE2 is part of every amd64 processor, so nothing needs detecting.

// SPREAD copies the byte in AX to all of X0.
#define SPREAD \
	IMUL3L $0x01010101, AX, AX \
	MOVD   AX, X0 \
	PSHUFD $0, X0, X0

// MATCH sets 16 bits of r from the bytes at offset off from SI.
#define MATCH(off, r) \
	MOVOU    off(SI), X1 \
	PCMPEQB  X0, X1 \
	PMOVMSKB X1, r

// MASK sets AX from the 64 bytes at SI.
#define MASK \
	MATCH(0, AX) \
	MATCH(16, BX) \
	MATCH(32, DX) \
	MATCH(48, R8) \
	SHLQ $16, BX \
	SHLQ $32, DX \
	SHLQ $48, R8 \
	ORQ  BX, AX \
	ORQ  R8, DX \
	ORQ  DX, AX

// func mask(text *[Width]byte, c byte) uint64
TEXT ·mask(SB), NOSPLIT, $0-24
	MOVQ    text+0(FP), SI
	MOVBLZX c+8(FP), AX
	SPREAD
	MASK
	MOVQ AX, ret+16(FP)
	RET

// func masks(dst []uint64, text []byte, c byte)
TEXT ·masks(SB), NOSPLIT, $0-49
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    text_base+24(FP), SI
	MOVBLZX c+48(FP), AX
	SPREAD
	TESTQ CX, CX
	JZ    done

loop:
	PREFETCHT0 2048(SI) // hardware prefetch stops at each page's edge
	MASK
	MOVQ AX, (DI)
	ADDQ $64, SI
	ADDQ $8, DI
	DECQ CX
	JNZ  loop

done:
	RET
