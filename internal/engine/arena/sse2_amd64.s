//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// PREFETCH_LINE starts to load the line of the ref in AX from the text at SI. It overwrites AX and BX.
#define PREFETCH_LINE \
	MOVL       AX, BX \
	SHRQ       $const_offsetShift, AX \
	ANDL       $const_MaxLength, BX \
	ADDQ       SI, AX \
	PREFETCHT0 (AX) \
	PREFETCHT0 63(AX) \
	PREFETCHT0 (AX)(BX*1)

// func Prefetch(text []byte, refs []Ref)
TEXT ·Prefetch(SB), NOSPLIT, $0-48
	MOVQ text_base+0(FP), SI
	MOVQ refs_base+24(FP), DI
	MOVQ refs_len+32(FP), CX
	JMP  test

line:
	MOVQ (DI), AX
	PREFETCH_LINE
	ADDQ $8, DI

test:
	DECQ CX
	JGE  line
	RET

// COPY_BLOCK copies 64 bytes from AX to DX.
#define COPY_BLOCK \
	MOVOU (AX), X0 \
	MOVOU 16(AX), X1 \
	MOVOU 32(AX), X2 \
	MOVOU 48(AX), X3 \
	MOVOU X0, (DX) \
	MOVOU X1, 16(DX) \
	MOVOU X2, 32(DX) \
	MOVOU X3, 48(DX)

// func fetchLines(dst, text []byte, refs []Ref)
TEXT ·fetchLines(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ text_base+24(FP), SI
	MOVQ refs_base+48(FP), R8
	MOVQ refs_len+56(FP), R9
	LEAQ -8(R8)(R9*8), R9 // the last ref
	XORL R10, R10         // the offset in dst
	XORL R11, R11
	JMP  test

line:
	LEAQ    (8*const_fetchDistance)(R8), AX
	CMPQ    AX, R9
	CMOVQHI R9, AX
	MOVQ    (AX), AX
	PREFETCH_LINE

	// Point the ref at the copy.
	MOVQ (R8), AX
	MOVL AX, BX
	ANDL $((1<<const_offsetShift)-1), BX
	MOVQ R10, CX
	SHLQ $const_offsetShift, CX
	ORQ  BX, CX
	MOVQ CX, (R8)
	ADDQ $8, R8

	// Copy BX bytes from AX to DX.
	ANDL $const_MaxLength, BX
	INCL BX
	SHRQ $const_offsetShift, AX
	ADDQ SI, AX
	LEAQ (DI)(R10*1), DX
	ADDQ BX, R10

block:
	COPY_BLOCK
	SUBL    $64, BX
	CMOVLLT R11, BX
	CMPL    BX, $64
	JHI     long
	ADDQ    BX, AX
	ADDQ    BX, DX
	COPY_BLOCK

test:
	CMPQ R8, R9
	JLS  line
	RET

long:
	ADDQ $64, AX
	ADDQ $64, DX
	JMP  block
