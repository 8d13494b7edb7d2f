//go:build !purego

#include "textflag.h"

// Both loops need n >= 8. Taking a minimum twice changes nothing, so the last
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

// func relaxAVX2(dst, src *uint32, n int, add uint32)
TEXT ·relaxAVX2(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVL         add+24(FP), AX
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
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
