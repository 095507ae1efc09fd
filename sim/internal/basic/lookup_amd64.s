//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The multiplier and the increment of rand.PCGSource, low word first. Its state
// is two words in the same order. TestLoopsDrawTheSameUnits fails if either changes.
DATA pcg<>+0(SB)/8, $0x4385df649fccf645
DATA pcg<>+8(SB)/8, $0x2360ed051fc65da4
DATA pcg<>+16(SB)/8, $0x14057b7ef767814f
DATA pcg<>+24(SB)/8, $0x5851f42d4c957f2d
GLOBL pcg<>(SB), RODATA|NOPTR, $32

#define GAPS    DI
#define LOW     R8
#define HIGH    R9
#define PACKETS R10
#define SIZES   R11
#define MASK    R12
#define OUTPUT  R13
#define STEPS   R14

// SI goes from the start of the block to END.
#define END R15

// func lookUpAssembly(state, gaps, width, steps, sizes, block) (filled, packets, word)
TEXT ·lookUpAssembly(SB), NOSPLIT, $0-88
	MOVQ state+0(FP), AX
	MOVQ 0(AX), LOW
	MOVQ 8(AX), HIGH
	MOVQ gaps+8(FP), GAPS
	MOVQ width+16(FP), MASK
	DECQ MASK
	MOVQ steps+24(FP), STEPS
	MOVQ sizes+32(FP), SIZES
	MOVQ block_base+40(FP), SI
	MOVQ block_len+48(FP), END
	SHLQ $4, END
	ADDQ SI, END
	XORL PACKETS, PACKETS
	CMPQ SI, END
	JEQ  full

	PCALIGN $64

loop:
	// Step the generator.
	MOVQ  pcg<>+0(SB), AX
	IMULQ AX, HIGH
	MULQ  LOW
	IMULQ pcg<>+8(SB), LOW
	ADDQ  LOW, HIGH
	ADDQ  pcg<>+16(SB), AX
	ADCQ  pcg<>+24(SB), DX
	ADDQ  DX, HIGH
	MOVQ  AX, LOW
	XORQ  HIGH, AX
	MOVQ  HIGH, CX
	SHRQ  $58, CX
	RORQ  CX, AX
	MOVQ  AX, OUTPUT

	// Pick the gap's block in BX.
	MOVL    AX, BX
	ANDL    $(const_gapColumns-1), BX
	MOVL    (GAPS)(BX*4), CX
	MOVWLZX CX, DX
	CMPL    AX, CX
	CMOVLCC DX, BX
	XORL    AX, CX
	CMPL    CX, $(1<<const_fractionLow)
	JCS     done
	CMPL    BX, $const_gapEscape
	JEQ     done

	// Look up the service time in CX.
	MOVQ  AX, DX
	SHRQ  $const_slotLow, DX
	MOVL  (STEPS)(DX*4), CX
	TESTL CX, CX
	JEQ   done

	SHRQ    $const_positionLow, AX
	ANDL    MASK, AX
	IMULQ   width+16(FP), BX
	LEAQ    1(BX)(AX*1), BX
	MOVQ    BX, Draw_Gap(SI)
	MOVQ    CX, Draw_Service(SI)
	MOVBLZX (SIZES)(DX*1), DX
	ADDQ    DX, PACKETS
	ADDQ    $Draw__size, SI
	CMPQ    SI, END
	JNE     loop

full:
	XORL OUTPUT, OUTPUT

done:
	MOVQ state+0(FP), AX
	MOVQ LOW, 0(AX)
	MOVQ HIGH, 8(AX)
	SUBQ block_base+40(FP), SI
	SHRQ $4, SI
	MOVQ SI, filled+64(FP)
	MOVQ PACKETS, packets+72(FP)
	MOVQ OUTPUT, word+80(FP)
	RET
