//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These kernels need cpu.HasAVX512. They use only the registers from Z16 on, which SSE code cannot see. So they
// need no VZEROUPPER to keep the SSE code that follows from slowing down.

// func copyShortAVX512(dst, text []byte, refs []Ref) (n, size int)
TEXT ·copyShortAVX512(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R12
	SUBQ $((const_MaxCopies+1)*const_shortLine), R12 // the last offset in dst where any ref is sure to fit
	MOVQ text_base+24(FP), SI
	MOVQ refs_base+48(FP), R8
	MOVQ refs_len+56(FP), R9
	XORL R10, R10 // the offset in dst
	XORL R11, R11 // the index in refs
	XORL DX, DX
	JMP  test

line:
	MOVQ (R8)(R11*8), AX
	MOVL AX, BX
	ANDL $const_MaxLength, BX
	CMPL BX, $const_shortLine
	JCC  done
	CMPQ R10, R12
	JGT  done
	MOVL AX, CX
	ANDL $(const_MaxCopies*const_OneCopy), CX
	SHRQ $const_offsetShift, AX

	// Load the line's first 64 bytes, and its last 64, which start at R13. For a short line they are the same.
	MOVL     BX, R13
	SUBL     $63, R13
	CMOVLLT  DX, R13
	VMOVDQU8 (SI)(AX*1), Z16
	ADDQ     R13, AX
	VMOVDQU8 (SI)(AX*1), Z17
	ADDQ     DI, R13

copy:
	VMOVDQU8 Z16, (DI)(R10*1)
	VMOVDQU8 Z17, (R13)(R10*1)
	LEAQ     1(R10)(BX*1), R10
	SUBL     $const_OneCopy, CX
	JCC      copy
	INCQ     R11

test:
	CMPQ R11, R9
	JLT  line

done:
	MOVQ R11, n+72(FP)
	MOVQ R10, size+80(FP)
	RET

// func foldAVX512(text []byte, refs []Ref, pairs []Pair, delimiter byte) (n int)
TEXT ·foldAVX512(SB), NOSPLIT, $0-88
	MOVQ         text_base+0(FP), R8
	MOVQ         refs_base+24(FP), R9
	MOVQ         pairs_base+48(FP), R10
	MOVQ         pairs_len+56(FP), R11
	MOVBLZX      delimiter+72(FP), AX
	VPBROADCASTB AX, Z17
	XORL         R12, R12 // the number of pairs folded
	JMP          test

pair:
	MOVL Pair_First(R10), CX
	MOVL Pair_Copy(R10), DX
	ADDQ $Pair__size, R10
	MOVQ (R9)(CX*8), R13
	MOVQ (R9)(DX*8), SI
	MOVQ R13, DI
	SHRQ $const_offsetShift, SI
	SHRQ $const_offsetShift, DI

block:
	VMOVDQU8 (R8)(SI*1), Z16
	VPCMPB   $4, (R8)(DI*1), Z16, K1 // not equal
	VPCMPEQB Z17, Z16, K2
	KMOVQ    K1, AX
	KMOVQ    K2, BX
	ADDQ     $64, SI
	ADDQ     $64, DI

	// BLSMSK selects the bytes up to and including the delimiter, or all bytes if there is none.
	BLSMSKQ BX, BX
	TESTQ   BX, AX
	JNZ     test
	KTESTQ  K2, K2
	JZ      block

	MOVL  R13, AX
	NOTL  AX
	TESTL $(const_MaxCopies*const_OneCopy), AX
	JZ    test
	ADDQ  $const_OneCopy, R13
	MOVQ  R13, (R9)(CX*8)
	MOVQ  $-1, (R9)(DX*8) // Folded
	INCQ  R12

test:
	DECQ R11
	JGE  pair
	MOVQ R12, n+80(FP)
	RET

// LOAD_KEY loads up to 64 bytes of the key of the ref in AX, from the offset DX in the key on, into z. SI must point
// DX bytes into the text. The bits of CX and K1 show which bytes the key has. The load is masked, because a buffer of
// keys may end soon after its last key.
#define LOAD_KEY(z) \
	MOVL       AX, BX \
	SHRQ       $const_offsetShift, AX \
	ANDL       $const_MaxLength, BX \
	SUBL       DX, BX \
	CMPL       BX, R12 \
	CMOVLHI    R12, BX \
	BZHIQ      BX, R13, CX \
	KMOVQ      CX, K1 \
	VMOVDQU8.Z (SI)(AX*1), K1, z

// func commonPrefixAVX512(refs []Ref, text []byte, depth int) int
TEXT ·commonPrefixAVX512(SB), NOSPLIT, $0-64
	MOVQ refs_base+0(FP), R8
	MOVQ text_base+24(FP), SI
	MOVQ depth+48(FP), DX
	ADDQ DX, SI
	MOVL $64, R12
	MOVQ $-1, R13

block:
	MOVQ   (R8), AX
	LOAD_KEY(Z16)
	MOVQ   CX, R10       // the bytes that all keys so far have
	VPXORQ Z18, Z18, Z18 // the bits in which some key differs from the first
	MOVQ   refs_len+8(FP), R9

key:
	MOVQ       -8(R8)(R9*8), AX
	LOAD_KEY(Z17)
	ANDQ       CX, R10
	VPTERNLOGQ $0xF6, Z16, Z17, Z18 // Z18 |= Z16 ^ Z17
	DECQ       R9
	CMPQ       R9, $1
	JGT        key

	VPTESTMB Z18, Z18, K1
	KMOVQ    K1, AX
	NOTQ     R10
	ORQ      R10, AX
	TZCNTQ   AX, AX
	ADDQ     AX, DX
	ADDQ     AX, SI
	CMPL     AX, R12
	JEQ      block
	MOVQ     DX, ret+56(FP)
	RET
