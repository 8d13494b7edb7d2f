//go:build !purego

#include "textflag.h"

// The vector loops need n >= 8. Doing a lane twice changes nothing, so the last
// vector overlaps the one before it instead of leaving a scalar tail.

// func dotAVX2(a, b *uint32, n int) uint32
TEXT ·dotAVX2(SB), NOSPLIT, $0-28
	MOVQ    a+0(FP), SI
	MOVQ    b+8(FP), DI
	MOVQ    n+16(FP), CX
	SUBQ    $8, CX
	VMOVDQU (SI)(CX*4), Y0
	VPADDD  (DI)(CX*4), Y0, Y0
	XORQ    AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y1
	VPADDD  (DI)(AX*4), Y1, Y1
	VPMINUD Y1, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VEXTRACTI128 $1, Y0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0x4E, X0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0xB1, X0, X1
	VPMINUD      X1, X0, X0
	VMOVD        X0, AX
	VZEROUPPER
	MOVL         AX, ret+24(FP)
	RET

// func dotsAVX2(dst, a []uint32, rows [][]uint32, lengths []uint32) (done bool)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-97
	MOVQ dst_base+0(FP), R8
	MOVQ a_base+24(FP), SI
	MOVQ a_len+32(FP), R12
	MOVQ rows_base+48(FP), R9
	MOVQ rows_len+56(FP), R10
	MOVQ lengths_base+72(FP), R11
	XORQ BX, BX
	JMP  more

row:
	MOVL (R11)(BX*4), CX
	CMPQ CX, R12
	JGT  end
	CMPQ CX, 8(R9)
	JGT  end
	MOVQ (R9), DI
	CMPQ CX, $8
	JLT  short

	SUBQ    $8, CX
	VMOVDQU (SI)(CX*4), Y0
	VPADDD  (DI)(CX*4), Y0, Y0
	XORQ    AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y1
	VPADDD  (DI)(AX*4), Y1, Y1
	VPMINUD Y1, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VEXTRACTI128 $1, Y0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0x4E, X0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0xB1, X0, X1
	VPMINUD      X1, X0, X0
	VMOVD        X0, (R8)(BX*4)

next:
	ADDQ $24, R9
	INCQ BX

more:
	CMPQ BX, R10
	JLT  row

end:
	VZEROUPPER
	CMPQ  BX, R10
	SETEQ done+96(FP)
	RET

short:
	MOVL $-1, AX

scalar:
	MOVL    AX, (R8)(BX*4)
	DECQ    CX
	JLT     next
	MOVL    (SI)(CX*4), DX
	ADDL    (DI)(CX*4), DX
	CMPL    DX, AX
	CMOVLCS DX, AX
	JMP     scalar

// func relaxAVX2(dst, src *uint32, n int, even, odd uint32)
// If the addends for even and odd lanes differ, n must be even.
TEXT ·relaxAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVL         even+24(FP), AX
	MOVL         odd+28(FP), DX
	VMOVD        AX, X2
	VPINSRD      $1, DX, X2, X2
	VPBROADCASTQ X2, Y2
	SUBQ         $8, CX
	VPADDD       (SI)(CX*4), Y2, Y0
	VPMINUD      (DI)(CX*4), Y0, Y0
	XORQ         AX, AX

loop:
	VPADDD  (SI)(AX*4), Y2, Y1
	VPMINUD (DI)(AX*4), Y1, Y1
	VMOVDQU Y1, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VMOVDQU Y0, (DI)(CX*4)
	VZEROUPPER
	RET

// func shiftAVX2(dst, src *uint32, n int, add, limit uint32)
TEXT ·shiftAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVL         add+24(FP), AX
	MOVL         limit+28(FP), DX
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	VMOVD        DX, X3
	VPBROADCASTD X3, Y3
	SUBQ         $8, CX
	XORQ         AX, AX

loop:
	VPADDD  (SI)(AX*4), Y2, Y1
	VPMINUD Y3, Y1, Y1
	VMOVDQU Y1, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VPADDD  (SI)(CX*4), Y2, Y1
	VPMINUD Y3, Y1, Y1
	VMOVDQU Y1, (DI)(CX*4)
	VZEROUPPER
	RET
