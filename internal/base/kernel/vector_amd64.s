//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// Each routine keeps one running minimum per column in vector registers 0 to 7.
// For each row it broadcasts the row's weight to register 8, adds the row and
// takes the minimum. There is one loop for each number of registers in use.
// The minima then go through the stack frame, where a last loop subtracts the
// base and collects the signs.
//
// DI the pass    SI table   R8 stride   R9 rows   R10 words left
// R11 plus       R12 minus  R13 the weights' high bits   R14 columns

#define ENTER \
	MOVQ p+0(FP), DI;         \
	MOVQ pass_table(DI), SI;  \
	MOVQ pass_stride(DI), R8; \
	MOVQ pass_rows(DI), R9;   \
	MOVQ pass_words(DI), R10; \
	MOVQ pass_plus(DI), R11;  \
	MOVQ pass_minus(DI), R12; \
	MOVQ pass_cols(DI), R14;  \
	XORQ R13, R13

// ROWS runs WEIGHT with the weight in CX, then BODY with the row at (SI)(BX*1).
#define ROWS(word, row, next, WEIGHT, BODY) \
word:                        \
	MOVQ   (R9), AX;         \
	TESTQ  AX, AX;           \
	JZ     next;             \
row:                         \
	TZCNTQ AX, BX;           \
	MOVQ   (R11)(BX*8), CX;  \
	SUBQ   (R12)(BX*8), CX;  \
	IMULQ  R8, BX;           \
	WEIGHT;                  \
	BODY;                    \
	BLSRQ  AX, AX;           \
	JNZ    row;              \
next:                        \
	DECQ   R10;              \
	JZ     finish;           \
	ADDQ   $8, R9;           \
	ADDQ   $512, R11;        \
	ADDQ   $512, R12;        \
	MOVQ   R8, BX;           \
	SHLQ   $6, BX;           \
	ADDQ   BX, SI;           \
	JMP    word

// COLUMNS runs LOAD, which puts the minima of the columns from CX in register
// 0, then SIGNS, which stores the results and puts their signs in AX and DX.
#define COLUMNS(count, LOAD, SIGNS) \
	MOVQ pass_base(DI), R11;        \
	MOVQ pass_out(DI), R12;         \
	XORQ CX, CX;                    \
	XORQ R8, R8;                    \
	XORQ R9, R9;                    \
column:                             \
	LOAD;                           \
	SIGNS;                          \
	SHLQ CX, AX;                    \
	SHLQ CX, DX;                    \
	ORQ  AX, R8;                    \
	ORQ  DX, R9;                    \
	ADDQ $count, CX;                \
	CMPQ CX, R14;                   \
	JLT  column;                    \
	MOVQ R8, pass_positive(DI);     \
	MOVQ R9, pass_negative(DI);     \
	VZEROUPPER

#define SPLAT(value, x, y) MOVQ $value, AX; VMOVQ AX, x; VPBROADCASTQ x, y

// A narrow weight fits if adding 2^28 leaves it below 2^29. Finite minima are
// then below 2^29, and infinite ones above.
#define NARROW_RANGE LEAQ 0x10000000(CX), DX; ORQ DX, R13

#define SIGNS_AVX2 \
	VPSUBQ    (R11)(CX*8), Y0, Y0; \
	VMOVDQU   Y0, (R12)(CX*8);     \
	VMOVMSKPD Y0, DX;              \
	VPCMPGTQ  Y12, Y0, Y0;         \
	VMOVMSKPD Y0, AX

#define SIGNS_AVX512 \
	VPSUBQ    (R11)(CX*8), Z0, Z0; \
	VMOVDQU64 Z0, (R12)(CX*8);     \
	VPMOVQ2M  Z0, K1;              \
	VPCMPGTQ  Z12, Z0, K2;         \
	KMOVB     K1, DX;              \
	KMOVB     K2, AX

#define N2_WEIGHT NARROW_RANGE; VMOVD CX, X8; VPBROADCASTD X8, Y8
#define N2_STEP(offset, least) VPADDD offset(SI)(BX*1), Y8, Y9; VPMINSD Y9, least, least
#define N2_1 N2_STEP(0, Y0)
#define N2_2 N2_1; N2_STEP(32, Y1)
#define N2_3 N2_2; N2_STEP(64, Y2)
#define N2_4 N2_3; N2_STEP(96, Y3)
#define N2_5 N2_4; N2_STEP(128, Y4)
#define N2_6 N2_5; N2_STEP(160, Y5)
#define N2_7 N2_6; N2_STEP(192, Y6)
#define N2_8 N2_7; N2_STEP(224, Y7)
#define N2_LOAD VPMOVSXDQ (SP)(CX*4), Y0; VPCMPGTQ Y10, Y0, Y1; VPAND Y11, Y1, Y1; VPOR Y1, Y0, Y0

// func narrowAVX2(p *pass) bool
TEXT ·narrowAVX2(SB), NOSPLIT, $256-9
	ENTER
	SPLAT(0x7fffffff7fffffff, X0, Y0)
	VMOVDQA Y0, Y1
	VMOVDQA Y0, Y2
	VMOVDQA Y0, Y3
	VMOVDQA Y0, Y4
	VMOVDQA Y0, Y5
	VMOVDQA Y0, Y6
	VMOVDQA Y0, Y7
	CMPQ R14, $8
	JLE  word1
	CMPQ R14, $16
	JLE  word2
	CMPQ R14, $24
	JLE  word3
	CMPQ R14, $32
	JLE  word4
	CMPQ R14, $40
	JLE  word5
	CMPQ R14, $48
	JLE  word6
	CMPQ R14, $56
	JLE  word7
	ROWS(word8, row8, next8, N2_WEIGHT, N2_8)
	ROWS(word7, row7, next7, N2_WEIGHT, N2_7)
	ROWS(word6, row6, next6, N2_WEIGHT, N2_6)
	ROWS(word5, row5, next5, N2_WEIGHT, N2_5)
	ROWS(word4, row4, next4, N2_WEIGHT, N2_4)
	ROWS(word3, row3, next3, N2_WEIGHT, N2_3)
	ROWS(word2, row2, next2, N2_WEIGHT, N2_2)
	ROWS(word1, row1, next1, N2_WEIGHT, N2_1)

finish:
	VMOVDQU Y0, 0(SP)
	VMOVDQU Y1, 32(SP)
	VMOVDQU Y2, 64(SP)
	VMOVDQU Y3, 96(SP)
	VMOVDQU Y4, 128(SP)
	VMOVDQU Y5, 160(SP)
	VMOVDQU Y6, 192(SP)
	VMOVDQU Y7, 224(SP)
	SPLAT(0x20000000, X10, Y10)
	SPLAT(const_Infinite, X11, Y11)
	VPXOR Y12, Y12, Y12
	COLUMNS(4, N2_LOAD, SIGNS_AVX2)
	SHRQ  $29, R13
	SETEQ ret+8(FP)
	RET

// AVX2 has no minimum of 64-bit integers. Positive integers are ordered as the
// floating-point numbers with the same bits are, so the weights are biased by
// 2^60, which makes every sum a normal positive number.
#define W2_WEIGHT ADDQ R13, CX; VMOVQ CX, X8; VPBROADCASTQ X8, Y8
#define W2_STEP(offset, least) VPADDQ offset(SI)(BX*1), Y8, Y9; VMINPD Y9, least, least
#define W2_1 W2_STEP(0, Y0)
#define W2_2 W2_1; W2_STEP(32, Y1)
#define W2_3 W2_2; W2_STEP(64, Y2)
#define W2_4 W2_3; W2_STEP(96, Y3)
#define W2_5 W2_4; W2_STEP(128, Y4)
#define W2_6 W2_5; W2_STEP(160, Y5)
#define W2_7 W2_6; W2_STEP(192, Y6)
#define W2_8 W2_7; W2_STEP(224, Y7)
#define W2_LOAD VMOVDQU (SP)(CX*8), Y0; VPSUBQ Y10, Y0, Y0

// func wideAVX2(p *pass)
TEXT ·wideAVX2(SB), NOSPLIT, $256-8
	ENTER
	MOVQ $0x1000000000000000, R13
	SPLAT(0x5000000000000000, X0, Y0)
	VMOVDQA Y0, Y1
	VMOVDQA Y0, Y2
	VMOVDQA Y0, Y3
	VMOVDQA Y0, Y4
	VMOVDQA Y0, Y5
	VMOVDQA Y0, Y6
	VMOVDQA Y0, Y7
	CMPQ R14, $4
	JLE  word1
	CMPQ R14, $8
	JLE  word2
	CMPQ R14, $12
	JLE  word3
	CMPQ R14, $16
	JLE  word4
	CMPQ R14, $20
	JLE  word5
	CMPQ R14, $24
	JLE  word6
	CMPQ R14, $28
	JLE  word7
	ROWS(word8, row8, next8, W2_WEIGHT, W2_8)
	ROWS(word7, row7, next7, W2_WEIGHT, W2_7)
	ROWS(word6, row6, next6, W2_WEIGHT, W2_6)
	ROWS(word5, row5, next5, W2_WEIGHT, W2_5)
	ROWS(word4, row4, next4, W2_WEIGHT, W2_4)
	ROWS(word3, row3, next3, W2_WEIGHT, W2_3)
	ROWS(word2, row2, next2, W2_WEIGHT, W2_2)
	ROWS(word1, row1, next1, W2_WEIGHT, W2_1)

finish:
	VMOVDQU Y0, 0(SP)
	VMOVDQU Y1, 32(SP)
	VMOVDQU Y2, 64(SP)
	VMOVDQU Y3, 96(SP)
	VMOVDQU Y4, 128(SP)
	VMOVDQU Y5, 160(SP)
	VMOVDQU Y6, 192(SP)
	VMOVDQU Y7, 224(SP)
	SPLAT(0x1000000000000000, X10, Y10)
	VPXOR Y12, Y12, Y12
	COLUMNS(4, W2_LOAD, SIGNS_AVX2)
	RET

#define N5_WEIGHT NARROW_RANGE; VPBROADCASTD CX, Z8
#define N5_STEP(offset, least) VPADDD offset(SI)(BX*1), Z8, Z9; VPMINSD Z9, least, least
#define N5_1 N5_STEP(0, Z0)
#define N5_2 N5_1; N5_STEP(64, Z1)
#define N5_3 N5_2; N5_STEP(128, Z2)
#define N5_4 N5_3; N5_STEP(192, Z3)
#define N5_LOAD VPMOVSXDQ (SP)(CX*4), Z0; VPCMPGTQ Z10, Z0, K1; VMOVDQA64 Z11, K1, Z0

// func narrowAVX512(p *pass) bool
TEXT ·narrowAVX512(SB), NOSPLIT, $256-9
	ENTER
	SPLAT(0x7fffffff7fffffff, X0, Z0)
	VMOVDQA64 Z0, Z1
	VMOVDQA64 Z0, Z2
	VMOVDQA64 Z0, Z3
	CMPQ R14, $16
	JLE  word1
	CMPQ R14, $32
	JLE  word2
	CMPQ R14, $48
	JLE  word3
	ROWS(word4, row4, next4, N5_WEIGHT, N5_4)
	ROWS(word3, row3, next3, N5_WEIGHT, N5_3)
	ROWS(word2, row2, next2, N5_WEIGHT, N5_2)
	ROWS(word1, row1, next1, N5_WEIGHT, N5_1)

finish:
	VMOVDQU64 Z0, 0(SP)
	VMOVDQU64 Z1, 64(SP)
	VMOVDQU64 Z2, 128(SP)
	VMOVDQU64 Z3, 192(SP)
	SPLAT(0x20000000, X10, Z10)
	SPLAT(const_Infinite, X11, Z11)
	VPXOR Y12, Y12, Y12
	COLUMNS(8, N5_LOAD, SIGNS_AVX512)
	SHRQ  $29, R13
	SETEQ ret+8(FP)
	RET

#define W5_WEIGHT VPBROADCASTQ CX, Z8
#define W5_STEP(offset, least) VPADDQ offset(SI)(BX*1), Z8, Z9; VPMINSQ Z9, least, least
#define W5_1 W5_STEP(0, Z0)
#define W5_2 W5_1; W5_STEP(64, Z1)
#define W5_3 W5_2; W5_STEP(128, Z2)
#define W5_4 W5_3; W5_STEP(192, Z3)
#define W5_5 W5_4; W5_STEP(256, Z4)
#define W5_6 W5_5; W5_STEP(320, Z5)
#define W5_7 W5_6; W5_STEP(384, Z6)
#define W5_8 W5_7; W5_STEP(448, Z7)
#define W5_LOAD VMOVDQU64 (SP)(CX*8), Z0

// func wideAVX512(p *pass)
TEXT ·wideAVX512(SB), NOSPLIT, $512-8
	ENTER
	SPLAT(const_Infinite, X0, Z0)
	VMOVDQA64 Z0, Z1
	VMOVDQA64 Z0, Z2
	VMOVDQA64 Z0, Z3
	VMOVDQA64 Z0, Z4
	VMOVDQA64 Z0, Z5
	VMOVDQA64 Z0, Z6
	VMOVDQA64 Z0, Z7
	CMPQ R14, $8
	JLE  word1
	CMPQ R14, $16
	JLE  word2
	CMPQ R14, $24
	JLE  word3
	CMPQ R14, $32
	JLE  word4
	CMPQ R14, $40
	JLE  word5
	CMPQ R14, $48
	JLE  word6
	CMPQ R14, $56
	JLE  word7
	ROWS(word8, row8, next8, W5_WEIGHT, W5_8)
	ROWS(word7, row7, next7, W5_WEIGHT, W5_7)
	ROWS(word6, row6, next6, W5_WEIGHT, W5_6)
	ROWS(word5, row5, next5, W5_WEIGHT, W5_5)
	ROWS(word4, row4, next4, W5_WEIGHT, W5_4)
	ROWS(word3, row3, next3, W5_WEIGHT, W5_3)
	ROWS(word2, row2, next2, W5_WEIGHT, W5_2)
	ROWS(word1, row1, next1, W5_WEIGHT, W5_1)

finish:
	VMOVDQU64 Z0, 0(SP)
	VMOVDQU64 Z1, 64(SP)
	VMOVDQU64 Z2, 128(SP)
	VMOVDQU64 Z3, 192(SP)
	VMOVDQU64 Z4, 256(SP)
	VMOVDQU64 Z5, 320(SP)
	VMOVDQU64 Z6, 384(SP)
	VMOVDQU64 Z7, 448(SP)
	VPXOR Y12, Y12, Y12
	COLUMNS(8, W5_LOAD, SIGNS_AVX512)
	RET
