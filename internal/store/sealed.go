package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"

	"github.com/rogpeppe/go-internal/robustio"
)

// Format is the version of the files in a result folder.
const Format = 1

// A sealed file is the line "shortq state FORMAT", a line of JSON, a payload of
// any length, and the SHA-256 of all that.
const magic = "shortq state %d\n"

type header interface{ Plan | partHeader | Progress }

func writeSealed[H header](path string, durable bool, h *H, payload []byte) error {
	line, err := json.Marshal(h)
	if err != nil {
		return err
	}
	data := append(fmt.Appendf(nil, magic+"%s\n", Format, line), payload...)
	sum := sha256.Sum256(data)
	return replace(path, durable, func(w io.Writer) error {
		_, err := w.Write(append(data, sum[:]...))
		return err
	})
}

// readSealed's error for a damaged file ends with the advice.
func readSealed[H header](path, advice string, h *H) (payload []byte, err error) {
	data, err := robustio.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var format int
	if _, err := fmt.Fscanf(bytes.NewReader(data), magic, &format); err == nil && format > Format {
		return nil, fmt.Errorf("%s has format version %d, from a newer shortq; this one reads up to version %d", path, format, Format)
	}
	body := data[:max(0, len(data)-sha256.Size)]
	parts := bytes.SplitN(body, []byte("\n"), 3)
	if len(parts) < 3 || sha256.Sum256(body) != [sha256.Size]byte(data[len(body):]) {
		return nil, fmt.Errorf("%s is damaged: its checksum does not match; %s", path, advice)
	}
	if err := json.Unmarshal(parts[1], h); err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", path, err)
	}
	return parts[2], nil
}
