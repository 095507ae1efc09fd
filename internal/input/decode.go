// Package input reads text and numbers as people and their programs write
// them, and describes what is wrong with them.
package input

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadFile returns the decoded text of a file of at most limit MiB.
func ReadFile(path string, limit int64) (string, error) {
	text, err := ReadLog(path, limit)
	return returnsToLineEnds(text), err
}

// ReadLog is ReadFile for a program's output. It keeps a bare carriage return, which ReadFile
// turns into a line end.
func ReadLog(path string, limit int64) (string, error) {
	var data []byte
	file, err := os.Open(path)
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(file, limit<<20+1))
		err = errors.Join(err, file.Close())
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return "", Errorf("%s: cannot be read: %v", path, err)
	}
	if int64(len(data)) > limit<<20 {
		return "", Errorf("%s: is larger than the limit of %d MiB", path, limit)
	}
	text := decodeLog(data)
	if strings.ContainsRune(text, 0) {
		return "", Errorf("%s: is not a text file; save it as plain text", path)
	}
	return text, nil
}

// Decode converts UTF-8, UTF-16, UTF-32 or Windows-1252 (which covers Latin-1)
// to UTF-8 with plain line ends and spaces.
func Decode(data []byte) string { return returnsToLineEnds(decodeLog(data)) }

func returnsToLineEnds(text string) string { return strings.ReplaceAll(text, "\r", "\n") }

func decodeLog(data []byte) string {
	if decoded, err := detect(data).NewDecoder().Bytes(data); err == nil {
		data = decoded
	}
	return plain.Replace(strings.TrimRight(string(data), "\x00\x1a"))
}

var plain = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\ufeff", "", "\u200b", "",
	"\u00a0", " ", "\u202f", " ", "\u2009", " ")

func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// Word returns a key or a keyword in its standard spelling: lower case, with
// underscores between its parts.
func Word(text string) string {
	parts := strings.FieldsFunc(strings.ToLower(unquote(text)), func(r rune) bool { return strings.ContainsRune("-–−_ \t", r) })
	return strings.Join(parts, "_")
}

func unquote(text string) string { return strings.Trim(text, " \t\n\"'“”‘’") }
