package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// sign marks a picture as shortq's, so that package store recognizes it without its checksum.
// In a PNG file it also records the resolution, which fixes the width in print.
func sign(file []byte, format string) []byte {
	switch format {
	case "svg":
		return bytes.Replace(file, []byte("\n<g "), []byte("\n<!-- Drawn by shortq -->\n<g "), 1)
	case "pdf": // after every object, so that the offsets in the cross-reference table stay valid
		return slices.Insert(file, bytes.LastIndex(file, []byte("startxref")), []byte("% Drawn by shortq\n")...)
	}
	const afterHeader = 33
	const dotsPerMetre = "\x00\x00\x2e\x23" // 11,811
	return slices.Insert(file, afterHeader, append(chunk("tEXt", "Software\x00shortq"), chunk("pHYs", dotsPerMetre+dotsPerMetre+"\x01")...)...)
}

func chunk(kind, data string) []byte {
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), kind+data...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
