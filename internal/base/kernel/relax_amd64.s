//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// func relaxAVX2(near, far *float32, arcs *Arc, count, stride, lanes int, toll float32)
TEXT ·relaxAVX2(SB), NOSPLIT, $0-52
	MOVQ         near+0(FP), DI
	MOVQ         far+8(FP), SI
	MOVQ         arcs+16(FP), DX
	MOVQ         count+24(FP), CX
	MOVQ         stride+32(FP), R8
	MOVQ         lanes+40(FP), R9
	VBROADCASTSS toll+48(FP), Y0
	SHLQ         $2, R8
	SHLQ         $2, R9

arc:
	MOVL         Arc_From(DX), AX
	MOVL         Arc_To(DX), BX
	IMULQ        R8, AX
	IMULQ        R8, BX
	ADDQ         DI, AX
	ADDQ         SI, BX
	VBROADCASTSS Arc_Cost(DX), Y1
	VADDPS       Y0, Y1, Y1
	XORQ         R10, R10

block:
	VADDPS  (BX)(R10*1), Y1, Y2
	VMINPS  (AX)(R10*1), Y2, Y2
	VMOVUPS Y2, (AX)(R10*1)
	ADDQ    $32, R10
	CMPQ    R10, R9
	JLT     block

	ADDQ $Arc__size, DX
	DECQ CX
	JNZ  arc
	VZEROUPPER
	RET
