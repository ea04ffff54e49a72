#include "textflag.h"

// MINQ lowers each lane of least to that of other. AVX2 has no such instruction for 64 bits.
#define MINQ(other, least, mask) \
	VPCMPGTQ  other, least, mask; \
	VBLENDVPD mask, other, least, least

#define RELAX(at) \
	VPADDQ  (SI)(at*8), Y0, Y1; \
	VMOVDQU (DI)(at*8), Y2;     \
	MINQ(Y1, Y2, Y3);           \
	VMOVDQU Y2, (DI)(at*8)

// func relaxWide(target, source []int64, cost int64)
TEXT ·relaxWide(SB), NOSPLIT, $0-56
	MOVQ         target_base+0(FP), DI
	MOVQ         source_base+24(FP), SI
	MOVQ         source_len+32(FP), CX
	VPBROADCASTQ cost+48(FP), Y0
	SUBQ         $4, CX
	XORQ         AX, AX

	// The last four are read first, since a load that overlaps a recent store is slow.
	VPADDQ  (SI)(CX*8), Y0, Y1
	VMOVDQU (DI)(CX*8), Y4
	MINQ(Y1, Y4, Y3)

loop:
	RELAX(AX)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VMOVDQU Y4, (DI)(CX*8)
	VZEROUPPER
	RET

// func minSumWide(a, b []int64) int64
TEXT ·minSumWide(SB), NOSPLIT, $0-56
	MOVQ    a_base+0(FP), DI
	MOVQ    a_len+8(FP), CX
	MOVQ    b_base+24(FP), SI
	SUBQ    $4, CX
	VMOVDQU (DI)(CX*8), Y0
	VPADDQ  (SI)(CX*8), Y0, Y0
	XORQ    AX, AX

loop:
	VMOVDQU      (DI)(AX*8), Y1
	VPADDQ       (SI)(AX*8), Y1, Y1
	MINQ(Y1, Y0, Y2)
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          loop
	VEXTRACTI128 $1, Y0, X1
	MINQ(X1, X0, X2)
	VPSHUFD      $0x4e, X0, X1
	MINQ(X1, X0, X2)
	VMOVQ        X0, ret+48(FP)
	VZEROUPPER
	RET

// func fillWide(costs []int64, cost int64)
TEXT ·fillWide(SB), NOSPLIT, $0-32
	MOVQ         costs_base+0(FP), DI
	MOVQ         costs_len+8(FP), CX
	VPBROADCASTQ cost+24(FP), Y0
	SUBQ         $4, CX
	XORQ         AX, AX

loop:
	VMOVDQU Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VMOVDQU Y0, (DI)(CX*8)
	VZEROUPPER
	RET
