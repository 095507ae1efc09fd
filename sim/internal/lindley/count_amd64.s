//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define DELAY     R8
#define QUEUED    R9
#define DELAY_SUM R10
#define PEAK_SUM  R11
#define DELAYS    DI
#define PEAKS     R12

// SI goes from the first draw to END.
#define END R13

// BIN sets CX to tally.BinOf(value).
#define BIN(value) \
	XORPS    X0, X0               \
	CVTSQ2SD value, X0            \
	MOVQ     X0, CX               \
	SHRQ     $const_binShift, CX  \
	SUBQ     $const_binOffset, CX \
	CMPQ     value, CX            \
	CMOVQCS  value, CX

// func count(draws, before, delays, peaks) (served, delay, queued, delaySum, peakSum)
TEXT ·count(SB), NOSPLIT, $0-88
	MOVQ draws_base+0(FP), SI
	MOVQ draws_len+8(FP), END
	SHLQ $4, END
	ADDQ SI, END
	MOVQ before+24(FP), DELAY
	MOVQ delays+32(FP), DELAYS
	MOVQ peaks+40(FP), PEAKS
	XORL QUEUED, QUEUED
	XORL DELAY_SUM, DELAY_SUM
	XORL PEAK_SUM, PEAK_SUM
	CMPQ SI, END
	JEQ  done

	PCALIGN $64

loop:
	// Compute the peak age in DX and the delay in AX.
	MOVQ    draw_Gap(SI), BX
	MOVQ    DELAY, DX
	CMPQ    BX, DELAY
	CMOVQCC BX, DX
	ADDQ    draw_Service(SI), DX
	MOVQ    DX, AX
	SUBQ    BX, AX

	// Most links keep their delays on one side of denseSteps, so this branch
	// predicts well. Peak ages fall on both sides.
	CMPQ AX, $const_denseSteps
	JCC  longDelay
	INCQ (DELAYS)(AX*8)

countPeak:
	BIN(DX)
	INCQ (PEAKS)(CX*8)
	JMI  undoPeak

	CMPQ BX, DELAY
	ADCQ $0, QUEUED
	MOVQ AX, DELAY
	ADDQ AX, DELAY_SUM
	ADDQ DX, PEAK_SUM
	ADDQ $draw__size, SI
	CMPQ SI, END
	JNE  loop
	JMP  done

longDelay:
	BIN(AX)
	INCQ (DELAYS)(CX*8)
	JPL  countPeak
	JMP  undoDelay

undoPeak:
	DECQ (PEAKS)(CX*8)
	BIN(AX)

undoDelay:
	DECQ (DELAYS)(CX*8)

done:
	SUBQ draws_base+0(FP), SI
	SHRQ $4, SI
	MOVQ SI, served+48(FP)
	MOVQ DELAY, delay+56(FP)
	MOVQ QUEUED, queued+64(FP)
	MOVQ DELAY_SUM, delaySum+72(FP)
	MOVQ PEAK_SUM, peakSum+80(FP)
	RET
