package scenario

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/shortq/shortq/internal/scenario/notation"
)

// A field joins a key's rule to the Go field that holds its value. It hides the type of that
// value, so that all keys fit in one table.
type field struct {
	want    string
	choices []string
	read    func(*Scenario, *Key, notation.Reader)
	// encode returns nil for a key that is not set.
	encode func(*Scenario, *Key) (json.RawMessage, error)
	decode func(*Scenario, *Key, json.RawMessage) error
	point  *pointField // nil unless the key has a value at each point
}

// A pointField gives access to one field of a Point, whatever its type.
type pointField struct {
	whole   bool
	allowed Range
	isZero  func(*Point) bool
	text    func(*Point) string
	copy    func(to, from *Point)
	encode  func(*Point) (json.RawMessage, error)
	decode  func(*Point, json.RawMessage) error
}

// A storedForm converts a value to and from the JSON in which it is stored.
type storedForm[T comparable] struct {
	encode func(T) (json.RawMessage, error)
	decode func(json.RawMessage, *T) error
}

// storedAs returns a stored form that converts a value to a plainer type, and stores that.
func storedAs[T comparable, Plain any](to func(T) Plain, from func(Plain) T) *storedForm[T] {
	return &storedForm[T]{
		encode: func(value T) (json.RawMessage, error) { return json.Marshal(to(value)) },
		decode: func(data json.RawMessage, value *T) error {
			var plain Plain
			err := json.Unmarshal(data, &plain)
			*value = from(plain)
			return err
		},
	}
}

// setting returns the field of a key that has one value for the whole run.
func setting[T comparable](at func(*Scenario) *T, r rule[T]) field {
	var zero T
	return field{
		want: r.want, choices: r.choices,
		read: func(s *Scenario, _ *Key, v notation.Reader) { *at(s) = append(r.read(v), zero)[0] },
		encode: func(s *Scenario, _ *Key) (json.RawMessage, error) {
			if *at(s) == zero {
				return nil, nil
			}
			return json.Marshal(at(s))
		},
		decode: func(s *Scenario, _ *Key, data json.RawMessage) error { return json.Unmarshal(data, at(s)) },
	}
}

// settings returns the field of a key that has one list for the whole run.
func settings[T comparable](at func(*Scenario) *[]T, r rule[T]) field {
	return field{
		want: r.want, choices: r.choices,
		read:   func(s *Scenario, _ *Key, v notation.Reader) { *at(s) = r.read(v) },
		encode: func(s *Scenario, _ *Key) (json.RawMessage, error) { return encodeList(*at(s)) },
		decode: func(s *Scenario, _ *Key, data json.RawMessage) error { return json.Unmarshal(data, at(s)) },
	}
}

// parameter returns the field of a key that has a value at each point.
func parameter[T comparable](at func(*Point) *T, r rule[T]) field {
	form := cmp.Or(r.stored, &storedForm[T]{
		encode: func(value T) (json.RawMessage, error) { return json.Marshal(value) },
		decode: func(data json.RawMessage, value *T) error { return json.Unmarshal(data, value) },
	})
	text := r.text
	if text == nil {
		text = func(value T) string { return fmt.Sprint(value) }
	}
	return field{
		want: r.want, choices: r.choices,
		read: func(s *Scenario, k *Key, v notation.Reader) {
			list := r.read(v)
			points := make([]Point, len(list))
			for i, value := range list {
				*at(&points[i]) = value
			}
			s.SetValues(k, points)
		},
		encode: func(s *Scenario, k *Key) (json.RawMessage, error) {
			var list []json.RawMessage
			for _, p := range s.Values(k.Name) {
				value, err := form.encode(*at(&p))
				if text := k.FormulaAt(p); text != "" {
					value, err = json.Marshal(text)
				}
				if err != nil {
					return nil, err
				}
				list = append(list, value)
			}
			return encodeList(list)
		},
		decode: func(s *Scenario, k *Key, data json.RawMessage) error {
			var encoded []json.RawMessage
			err := json.Unmarshal(data, &encoded)
			points := make([]Point, len(encoded))
			for i := range points {
				if text := ""; k.Axis != "" && json.Unmarshal(encoded[i], &text) == nil && text != "" {
					points[i].Formulas = points[i].Formulas.with(k, text)
				} else {
					err = errors.Join(err, form.decode(encoded[i], at(&points[i])))
				}
			}
			s.SetValues(k, points)
			return err
		},
		point: &pointField{
			whole:   r.whole,
			allowed: r.allowed,
			isZero:  func(p *Point) bool { return *at(p) == *new(T) },
			text:    func(p *Point) string { return text(*at(p)) },
			copy:    func(to, from *Point) { *at(to) = *at(from) },
			encode:  func(p *Point) (json.RawMessage, error) { return form.encode(*at(p)) },
			decode:  func(p *Point, data json.RawMessage) error { return form.decode(data, at(p)) },
		},
	}
}

func encodeList[T any](list []T) (json.RawMessage, error) {
	if len(list) == 0 {
		return nil, nil
	}
	return json.Marshal(list)
}
