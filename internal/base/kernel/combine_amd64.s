//go:build !purego

#include "textflag.h"

// ADD adds eight lanes of the row, times the weight in Y4, to a sum.
#define ADD(offset, sum) \
	VMULPS offset(DX), Y4, Y5; \
	VADDPS Y5, sum, sum

// func combineAVX2(out *Vector, weights *float32, rows *Vector, count int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-32
	MOVQ   out+0(FP), DI
	MOVQ   weights+8(FP), SI
	MOVQ   rows+16(FP), DX
	MOVQ   count+24(FP), CX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

row:
	VBROADCASTSS (SI), Y4
	ADD(0, Y0)
	ADD(32, Y1)
	ADD(64, Y2)
	ADD(96, Y3)
	ADDQ $4, SI
	ADDQ $128, DX
	DECQ CX
	JNZ  row

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET
