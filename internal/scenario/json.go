package scenario

import (
	"encoding/json"
	"fmt"

	"github.com/shortq/shortq/link"
)

// Scenarios and points are stored as objects with a member for each key that is
// set. That form is part of manifest.json and of the stored plan.

// The members of a stored point that are not keys.
const (
	indexName    = "point"
	measuredName = "measured_snr"
	formulasName = "formulas"
	curveName    = "code_curve"
	fadingName   = "fading"
)

// An object is a JSON object that keeps its members in order.
type object []byte

func (o *object) add(name string, value json.RawMessage) {
	if value != nil {
		*o = fmt.Appendf(*o, ",%q:%s", name, value)
	}
}

func (o *object) close() []byte {
	if len(*o) == 0 {
		return []byte("{}")
	}
	(*o)[0] = '{'
	return append(*o, '}')
}

// unknownKey returns the error for a member that is no key. Ignoring it would misread a folder
// of a newer version.
func unknownKey(name string) error {
	return fmt.Errorf("it has the key %q, from a newer shortq", name)
}

// MarshalJSON implements json.Marshaler.
func (s Scenario) MarshalJSON() ([]byte, error) {
	var o object
	for _, k := range keys {
		value, err := k.field.encode(&s, k)
		if err != nil {
			return nil, err
		}
		o.add(k.Name, value)
	}
	return o.close(), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	return eachMember(data, func(name string, value json.RawMessage) error {
		k := FindKey(name)
		if k == nil {
			return unknownKey(name)
		}
		return k.field.decode(s, k, value)
	})
}

// MarshalJSON implements json.Marshaler.
func (p Point) MarshalJSON() ([]byte, error) {
	var o object
	o.add(indexName, fmt.Append(nil, p.Index))
	if p.MeasuredSNR {
		o.add(measuredName, []byte("true"))
	}
	for _, k := range pointKeys {
		if k.field.point.isZero(&p) {
			continue
		}
		value, err := k.field.point.encode(&p)
		if err != nil {
			return nil, err
		}
		o.add(k.Name, value)
	}
	if p.Formulas != "" {
		text, _ := json.Marshal(p.Formulas) // a string has a JSON form
		o.add(formulasName, text)
	}
	if p.CodeCurve != (link.ErrorCurve{}) {
		text, _ := json.Marshal(p.CodeCurve) // as have the numbers of a curve
		o.add(curveName, text)
	}
	if p.HasDoppler() {
		text, _ := json.Marshal(p.Doppler)
		o.add(fadingName, text)
	}
	return o.close(), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Point) UnmarshalJSON(data []byte) error {
	return eachMember(data, func(name string, value json.RawMessage) error {
		switch name {
		case indexName:
			return json.Unmarshal(value, &p.Index)
		case formulasName:
			return json.Unmarshal(value, &p.Formulas)
		case curveName:
			return json.Unmarshal(value, &p.CodeCurve)
		case fadingName:
			return json.Unmarshal(value, &p.Doppler)
		case measuredName:
			return json.Unmarshal(value, &p.MeasuredSNR)
		}
		k := FindKey(name)
		if k == nil || k.field.point == nil {
			return unknownKey(name)
		}
		return k.field.point.decode(p, value)
	})
}

func eachMember(data []byte, decode func(name string, value json.RawMessage) error) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(data, &members); err != nil {
		return err
	}
	for name, value := range members {
		if err := decode(name, value); err != nil {
			return err
		}
	}
	return nil
}
