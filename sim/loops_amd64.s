//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The multiplier and the increment of rand.PCGSource, low word first. Its state
// is two words in the same order. TestLoopsAgree fails if either changes.
DATA pcg<>+0(SB)/8, $0x4385df649fccf645
DATA pcg<>+8(SB)/8, $0x2360ed051fc65da4
DATA pcg<>+16(SB)/8, $0x14057b7ef767814f
DATA pcg<>+24(SB)/8, $0x5851f42d4c957f2d
GLOBL pcg<>(SB), RODATA|NOPTR, $32

// Both loops keep their receiver in DI, and walk SI from the start of the block
// to END.
#define END R15

#define GAP_TABLE     (source_gaps+gapSampler_table)(DI)
#define SERVICE_STEPS (source_services+serviceSampler_steps)(DI)
#define SERVICE_SIZES (source_services+serviceSampler_packets)(DI)

#define LOW     R8
#define HIGH    R9
#define PACKETS R10
#define WIDTH   R11
#define MASK    R12
#define OUTPUT    R13

// func drawCommon(s *source, block []draw) int
TEXT ·drawCommon(SB), NOSPLIT, $0-40
	MOVQ s+0(FP), DI
	MOVQ block_base+8(FP), SI
	MOVQ block_len+16(FP), END
	SHLQ $4, END
	ADDQ SI, END
	MOVQ (source_position+position_main+0)(DI), LOW
	MOVQ (source_position+position_main+8)(DI), HIGH
	MOVQ (source_position+position_packets)(DI), PACKETS
	MOVQ (source_gaps+gapSampler_width)(DI), WIDTH
	LEAQ -1(WIDTH), MASK
	CMPQ SI, END
	JEQ  done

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
	ANDL    $(const_tableSize-1), BX
	MOVL    GAP_TABLE(BX*4), CX
	MOVWLZX CX, DX
	CMPL    AX, CX
	CMOVLCC DX, BX
	XORL    AX, CX
	CMPL    CX, $(1<<const_fractionLow)
	JCS     stop
	CMPL    BX, $const_gapEscape
	JEQ     stop

	// Look up the service time in CX.
	MOVQ  AX, DX
	SHRQ  $const_serviceLow, DX
	MOVL  SERVICE_STEPS(DX*4), CX
	TESTL CX, CX
	JEQ   stop

	SHRQ    $const_positionLow, AX
	ANDL    MASK, AX
	IMULQ   WIDTH, BX
	LEAQ    1(BX)(AX*1), BX
	MOVQ    BX, draw_gap(SI)
	MOVQ    CX, draw_service(SI)
	MOVBLZX SERVICE_SIZES(DX*1), DX
	ADDQ    DX, PACKETS
	ADDQ    $draw__size, SI
	CMPQ    SI, END
	JNE     loop
	JMP     done

stop:
	MOVQ OUTPUT, source_word(DI)

done:
	MOVQ LOW, (source_position+position_main+0)(DI)
	MOVQ HIGH, (source_position+position_main+8)(DI)
	MOVQ PACKETS, (source_position+position_packets)(DI)
	SUBQ block_base+8(FP), SI
	SHRQ $4, SI
	MOVQ SI, ret+32(FP)
	RET

#define DELAY_BINS (queue_delays+histogram_bins)(DI)
#define PEAK_BINS  (queue_peaks+histogram_bins)(DI)

#define DELAY     R8
#define QUEUED    R9
#define DELAY_SUM R10
#define PEAK_SUM  R11

// BIN sets CX to binOf(value).
#define BIN(value) \
	XORPS    X0, X0               \
	CVTSQ2SD value, X0            \
	MOVQ     X0, CX               \
	SHRQ     $const_binShift, CX  \
	SUBQ     $const_binOffset, CX \
	CMPQ     value, CX            \
	CMOVQCS  value, CX

// func serveCommon(q *queue, block []draw) int
TEXT ·serveCommon(SB), NOSPLIT, $0-40
	MOVQ q+0(FP), DI
	MOVQ block_base+8(FP), SI
	MOVQ block_len+16(FP), END
	SHLQ $4, END
	ADDQ SI, END
	MOVQ queue_delay(DI), DELAY
	MOVQ queue_queued(DI), QUEUED
	MOVQ queue_delaySum(DI), DELAY_SUM
	MOVQ queue_peakSum(DI), PEAK_SUM
	CMPQ SI, END
	JEQ  done

	PCALIGN $64

loop:
	// Compute the peak age in DX and the delay in AX.
	MOVQ    draw_gap(SI), BX
	MOVQ    DELAY, DX
	CMPQ    BX, DELAY
	CMOVQCC BX, DX
	ADDQ    draw_service(SI), DX
	MOVQ    DX, AX
	SUBQ    BX, AX

	// Most links keep their delays on one side of denseSteps, so this branch
	// predicts well. Peak ages straddle it.
	CMPQ AX, $const_denseSteps
	JCC  longDelay
	INCQ DELAY_BINS(AX*8)

countPeak:
	BIN(DX)
	INCQ PEAK_BINS(CX*8)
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
	INCQ DELAY_BINS(CX*8)
	JPL  countPeak
	JMP  undoDelay

undoPeak:
	DECQ PEAK_BINS(CX*8)
	BIN(AX)

undoDelay:
	DECQ DELAY_BINS(CX*8)

done:
	MOVQ DELAY, queue_delay(DI)
	MOVQ QUEUED, queue_queued(DI)
	MOVQ DELAY_SUM, queue_delaySum(DI)
	MOVQ PEAK_SUM, queue_peakSum(DI)
	SUBQ block_base+8(FP), SI
	SHRQ $4, SI
	MOVQ SI, ret+32(FP)
	RET
