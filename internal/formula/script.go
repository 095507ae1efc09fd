package formula

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/prose"
)

// A script is the statements of a formula. Definitions may come in any order, as a
// theorem's "where" comes after it.
type script struct {
	statements  []*statement
	definitions map[string]*statement
	variables   Variables
}

func (s *script) read(source *source) error {
	if s.definitions == nil {
		s.definitions = map[string]*statement{}
	}
	hasBare := false
	for _, span := range source.spans() {
		st, err := parseStatement(span)
		switch {
		case err != nil:
			return err
		case st.name == "" && hasBare:
			return st.errorAtName("this is a second expression without a name, and only the claim may lack one; " +
				"to continue a line, end it with an operator")
		case s.definitions[st.name] != nil:
			return st.errorAtName("%s is defined twice", st.name)
		case st.name == "":
			hasBare = true
		default:
			s.definitions[st.name] = st
		}
		s.statements = append(s.statements, st)
	}
	return nil
}

// result returns the statement that is the claim: the last without a name, or else a
// definition that no other uses. One that follows a file overrides the file's. It also
// returns the other definitions of its source that nothing uses, which may be mistakes.
func (s *script) result(first *source, argument string) (result *statement, idle []string, err error) {
	if len(s.statements) == 0 {
		return nil, nil, first.errorAt(0, "the expression is empty")
	}
	if lone := s.statements[0]; len(s.statements) == 1 && (s.variables.Has(lone.name) || lone.name == argument) {
		clear(s.definitions) // its name is only a label
		return lone, nil, nil
	}
	used, err := s.refuseRecursion()
	if err != nil {
		return nil, nil, err
	}
	var unused []string
	for _, st := range s.statements {
		if st.name == "" {
			result = st
		} else if !used[st] {
			unused = append(unused, st.name)
		}
	}
	switch last := s.statements[len(s.statements)-1]; {
	case result != nil && (result.source == last.source || used[last]):
	case len(unused) == 1 || !used[last]:
		result = s.definitions[unused[len(unused)-1]]
	default:
		return nil, nil, last.errorAtName("the claim could be %s; end with the expression to test", prose.List(unused[:min(len(unused), 5)], "or"))
	}
	return result, slices.DeleteFunc(unused, func(name string) bool { return name == result.name || s.definitions[name].source != result.source }), nil
}

// refuseRecursion returns the definitions that some statement uses.
func (s *script) refuseRecursion() (used map[*statement]bool, err error) {
	used = map[*statement]bool{}
	finished := map[*statement]bool{} // false while it is on the path
	var path []string
	var visit func(st *statement) error
	visit = func(st *statement) error {
		finished[st], path = false, append(path, st.name)
		for _, use := range st.uses {
			next := s.definitions[use.Value]
			if next == nil {
				continue
			}
			used[next] = true
			if done, met := finished[next]; met && !done {
				return st.errorAt(use.Location().From, "%s is defined by itself (%s), and recursion is not allowed", next.name, describeCycle(path, next.name))
			} else if !met {
				if err := visit(next); err != nil {
					return err
				}
			}
		}
		finished[st], path = true, path[:len(path)-1]
		return nil
	}
	for _, st := range s.statements {
		if v := s.variables.find(st.name); v != nil && !v.Yields {
			return nil, st.errorAtName("%s is a key of the link, and takes its value from each point; delete this, or choose another name", st.name)
		}
	}
	for _, st := range s.statements {
		if err := visit(st); err != nil {
			return nil, err
		}
	}
	return used, nil
}

func describeCycle(path []string, name string) string {
	cycle := slices.Clone(path[slices.Index(path, name):])
	if len(cycle) > 5 {
		cycle = append(cycle[:4], "...")
	}
	return strings.Join(append(cycle, name), " → ")
}
