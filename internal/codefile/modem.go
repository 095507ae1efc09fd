package codefile

import (
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A modem is how a run sent its bits.
type modem struct {
	channel       Channel // "" unless the noise is Gaussian and does not fade
	otherChannel  string  // the name of any other channel, such as BSC
	bitsPerSymbol int
}

// Early versions put the order of a modulation, and the implementation, in its name.
var (
	modulationName = regexp.MustCompile(`^(?:(\d{1,5})-)?(BPSK|PSK|QAM|PAM)(?:_FAST)?$`)
	// On these channels frames fail independently, but a row has no SNR that means what snr_db does.
	otherChannelName = regexp.MustCompile(`^(BSC|BEC|RAYLEIGH)(?:_FAST|_GSL|_MKL)?$`)
	awgnName         = regexp.MustCompile(`^AWGN(?:_FAST|_GSL|_MKL)?$`)
)

// modem returns a run's modem. It refuses any run whose rows are not the error rates of one
// user's frames, in CUs that can be counted.
func (t *trace) modem(file string) (modem, error) {
	channel, modulation := t.get("channel.type"), t.get("modem.type", "modulator.type")
	if channel.line == 0 || modulation.line == 0 {
		return modem{}, t.lacks(file, "the Type of the Modem and of the Channel")
	}
	other := otherChannelName.FindStringSubmatch(strings.ToUpper(channel.value))
	if other == nil && !awgnName.MatchString(strings.ToUpper(channel.value)) {
		return modem{}, channel.refuse(file, "is a channel that is not read; want AWGN, BSC, BEC or RAYLEIGH, or a CSV file with the error rates")
	}
	if other != nil && strings.EqualFold(modulation.value, "OOK") {
		modulation.value = "BPSK" // both send one bit in a CU, and their energy matters only for an SNR
	}
	m, err := t.modulation(file, modulation)
	if err != nil {
		return m, err
	}
	if other != nil {
		m.channel, m.otherChannel = "", other[1]
	}
	if p := t.get("modem.samplingfactor", "modulator.samplingfactor"); p.line > 0 && p.value != "1" {
		return m, p.refuse(file, "is not read; want one sample for each symbol")
	}
	if p := t.get("channel.addusers"); p.isOn() {
		return m, p.refuse(file, "is not read; want a channel with one user")
	}
	if p := t.get("simulation.codedmonitoring"); p.isOn() {
		return m, p.refuse(file, "counts errors in the codeword; want a run that counts them in the payload")
	}
	// Beyond QPSK, the symbols differ in their energy or in how they protect each bit.
	for _, p := range []parameter{t.get("source.type"), t.get("encoder.type")} {
		if strings.EqualFold(p.value, "AZCW") && m.bitsPerSymbol > 2 {
			return m, p.refuse(file, "sends only zeros, which does not give this modulation's error rate; want random bits")
		}
	}
	return m, nil
}

func (t *trace) modulation(file string, name parameter) (modem, error) {
	const notRead = "is a modulation that is not read; want BPSK, PSK or QAM, or a CSV file with the error rates"
	m := modulationName.FindStringSubmatch(strings.ToUpper(name.value))
	if m == nil {
		return modem{}, name.refuse(file, notRead)
	}
	family, perSymbol := m[2], 0
	if order, _ := strconv.Atoi(m[1]); bits.OnesCount(uint(order)) == 1 {
		perSymbol = bits.TrailingZeros(uint(order))
	} else if family == "BPSK" {
		perSymbol = 1
	}
	if p := t.get("modem.bitspersymbol", "modulator.bitspersymbol"); p.line > 0 {
		const most = 16
		stated, _ := strconv.Atoi(p.value)
		if stated < 1 || stated > most || perSymbol > 0 && stated != perSymbol {
			return modem{}, p.refuse(file, "does not fit the modulation "+input.Quote(name.value))
		}
		perSymbol = stated
	}
	switch {
	case perSymbol == 0:
		return modem{}, t.lacks(file, "the Bits per symbol")
	case perSymbol == 1 && family != "QAM": // 2-PSK and 2-PAM are BPSK
		return modem{channel: BinaryAWGN, bitsPerSymbol: 1}, nil
	case perSymbol == 1 || family == "PAM":
		return modem{}, name.refuse(file, notRead)
	}
	return modem{channel: ComplexAWGN, bitsPerSymbol: perSymbol}, nil
}

func (m modem) channelName() string { return string(m.channel) + m.otherChannel }

// snr returns the SNR of a CU, from Es/N0; both are in dB.
func (m modem) snr(esN0 float64) float64 {
	const halfTheNoise = 3.01 // 10 log10(2), to the decimals of AFF3CT's Es/N0
	if m.channel == BinaryAWGN {
		return tidy(esN0 + halfTheNoise)
	}
	return esN0
}

func (t *trace) lacks(file, what string) error {
	return input.Errorf("%s:%d: the parameters above this table do not give %s; "+
		"want AFF3CT's whole output, or a CSV file", file, t.records[0].header.line, what)
}
