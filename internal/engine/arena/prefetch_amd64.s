//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func Prefetch(text []byte, refs []Ref)
TEXT ·Prefetch(SB), NOSPLIT, $0-48
	MOVQ  text_base+0(FP), SI
	MOVQ  refs_base+24(FP), DI
	MOVQ  refs_len+32(FP), CX
	TESTQ CX, CX
	JZ    done

loop:
	MOVQ       (DI), AX
	MOVL       AX, BX
	SHRQ       $const_offsetShift, AX
	ANDL       $const_MaxLength, BX
	ADDQ       SI, AX
	PREFETCHT0 (AX)
	PREFETCHT0 (AX)(BX*1)
	SHRL       $1, BX
	PREFETCHT0 (AX)(BX*1)
	ADDQ       $8, DI
	DECQ       CX
	JNZ        loop

done:
	RET
