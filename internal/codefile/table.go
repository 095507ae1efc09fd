package codefile

import (
	"fmt"
	"strings"
)

// A Channel says what a CU is, and so what the SNR means.
type Channel string

// The channels that a file can name. The channel of a CSV file is unknown, and is "".
const (
	BinaryAWGN  Channel = "bi_awgn"
	ComplexAWGN Channel = "complex_awgn"
)

// A Code is the size of a packet. A size that the file does not give is 0.
type Code struct {
	Blocklength int // the CUs that are sent
	InfoBits    int // the payload, without any CRC
}

// A Row is the error probability of a code at one SNR.
type Row struct {
	Code
	Line      int     // in the file; an interpolated row has the line of its neighbour at the lower SNR
	SNR       float64 // in dB, or 0 if the file has none
	ErrorProb float64 // above 0 and at most 1
	// Errors is the number of block errors behind ErrorProb, or 0 if it is not
	// known. An interpolated row has the smaller of its neighbours' counts.
	Errors       int64
	Interpolated bool
	// Warning says why this row's value is doubtful, or is empty.
	Warning string
}

// A Table is what a file holds.
type Table struct {
	// Rows are in the file's order, without its measured zeros. There is at least one.
	Rows                                []Row
	HasSNR, HasBlocklength, HasInfoBits bool
	Channel                             Channel
	// Fading is a word for a fading channel that the file has above its rows or in a chosen row, or "".
	Fading string
	// Warnings are about the file as a whole. Each row has its own as well.
	Warnings []string

	file  string
	where Where
	// listsPoints says that a code may have several rows although there is no SNR to tell them apart.
	listsPoints bool
	curves      map[Code][]Row // with the measured zeros
	slack       float64        // how far in dB an SNR may be from a row's SNR, and still select that row
}

// Codes returns the distinct codes of the rows, in the file's order.
func (t *Table) Codes() []Code {
	var codes []Code
	seen := map[Code]bool{}
	for _, r := range t.Rows {
		if !seen[r.Code] {
			seen[r.Code] = true
			codes = append(codes, r.Code)
		}
	}
	return codes
}

// phrase returns words such as "blocklength 128 and info_bits 64".
func (c Code) phrase() string {
	var parts []string
	if c.Blocklength != 0 {
		parts = append(parts, fmt.Sprintf("blocklength %d", c.Blocklength))
	}
	if c.InfoBits != 0 {
		parts = append(parts, fmt.Sprintf("info_bits %d", c.InfoBits))
	}
	if parts == nil {
		return "the code"
	}
	return strings.Join(parts, " and ")
}

func (r Row) isMeasuredZero() bool { return r.ErrorProb == 0 }
