package formula

import (
	"maps"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// Bounds on sums and derivatives.
const (
	maxNesting = 8
	maxOrder   = 4
)

// sum writes out sum(term, k, from, to).
func (c *compiler) sum(at int, in scope, arguments []ast.Node) (register, error) {
	const usage = "sum takes a term, the name of an index and two limits, as in sum(p^k, k, 0, 9)"
	if len(arguments) != 4 {
		return 0, in.errorAt(at, usage)
	}
	index, isName := arguments[1].(*ast.IdentifierNode)
	if !isName {
		return 0, in.errorAt(at, usage)
	}
	if c.isGlobal(index.Value) {
		return 0, in.errorAt(index.Location().From, "%s has a meaning already; choose another name for the index", index.Value)
	}
	limits, err := c.nodes(arguments[2:], in)
	if err != nil {
		return 0, err
	}
	for _, limit := range limits {
		if c.steps[limit].depends&c.differentiated != 0 {
			return 0, in.errorAt(at, "a sum has no derivative with respect to its limits")
		}
	}
	return c.loop(&loop{}, limits, at, in, func(r register) (register, error) { return c.with(index.Value, r, true, arguments[0], in) })
}

// diff writes out diff(G, place) for a function G, or diff(expression, name). The order may follow.
func (c *compiler) diff(at int, in scope, arguments []ast.Node) (register, error) {
	const usage = "diff takes a function and a place, as in G(s) = s^n; diff(G, 1), or an expression and a name, as in diff(s^n, s)"
	l := &loop{order: 1}
	if len(arguments) == 3 {
		order, isWhole := arguments[2].(*ast.IntegerNode)
		if !isWhole || order.Value < 1 || order.Value > maxOrder {
			return 0, in.errorAt(at, "the third argument of diff is the order; want 1 to %d", maxOrder)
		}
		l.order = order.Value
	} else if len(arguments) != 2 {
		return 0, in.errorAt(at, usage)
	}
	var body func(register) (register, error)
	var variable string
	name, byName := arguments[1].(*ast.IdentifierNode)
	switch function := c.functionNamed(arguments[0], in); {
	case function != nil && len(function.parameters) == 1:
		variable = function.parameters[0]
		body = func(r register) (register, error) { return c.inline(function, []register{r}, at, in) }
	case function == nil && byName:
		// A parameter may hide a key or a definition, and the other statements then still mean that one. [compiler.refuseCapture] refuses any that use it.
		own, isParameter := in.arguments[name.Value]
		global, known := c.values[c.canonical(name.Value)]
		hides := isParameter && name.Value != c.argument && c.isGlobal(name.Value) && (!known || own != global)
		variable = name.Value
		body = func(r register) (register, error) { return c.with(name.Value, r, !hides, arguments[0], in) }
	default:
		return 0, in.errorAt(at, usage)
	}
	place, err := c.nodes(arguments[1:2], in)
	if err != nil {
		return 0, err
	}
	outer, v := c.byVariable, c.script.variables.find(variable)
	c.byVariable = outer || v != nil && !v.Derived && c.script.definitions[variable] == nil
	r, err := c.loop(l, place, at, in, body)
	c.byVariable = outer
	switch {
	case err != nil:
		return 0, err
	case c.steps[l.result].depends&c.steps[l.variable].depends == 0 && byName:
		return 0, in.errorAt(at, "the expression does not depend on %s; %s", name.Value, usage)
	case c.steps[l.result].depends&c.differentiated != 0:
		return 0, in.errorAt(at, "a derivative with respect to two variables is not supported")
	}
	return r, nil
}

// functionNamed returns the user's function that a node names, or nil.
func (c *compiler) functionNamed(node ast.Node, in scope) *statement {
	name, isName := node.(*ast.IdentifierNode)
	if !isName {
		return nil
	}
	_, isParameter := in.arguments[name.Value]
	if defined := c.script.definitions[name.Value]; defined != nil && defined.isFunction && !isParameter {
		return defined
	}
	return nil
}

func (c *compiler) isGlobal(name string) bool {
	return name == c.argument || constants[name] != 0 || c.script.definitions[name] != nil || c.script.variables.Has(name)
}

// loop adds the variable of a loop, the steps that body writes out, and the step of the loop itself.
func (c *compiler) loop(l *loop, operands []register, at int, in scope, body func(variable register) (register, error)) (r register, err error) {
	if c.nesting++; c.nesting > maxNesting {
		return 0, in.errorAt(at, "sums and derivatives may be nested %d deep", maxNesting)
	}
	own, outer := argumentBit<<c.nesting, c.differentiated
	if l.order > 0 {
		c.differentiated |= own
	}
	l.cost = 2 // of adding a term
	l.variable = c.add(step{depends: own, inLoop: true})
	l.result, err = body(l.variable)
	c.nesting, c.differentiated = c.nesting-1, outer
	if err != nil {
		return 0, err
	}
	for r := l.variable; int(r) < len(c.steps); r++ {
		if s := &c.steps[r]; s.depends&own != 0 && !s.inLoop {
			l.body, l.cost, s.inLoop = append(l.body, r), l.cost+costOf(s), true
		}
	}
	return c.add(step{loop: l, operands: slices.Clone(operands), depends: c.steps[l.result].depends &^ own}), nil
}

// with writes out a node in which a name stands for the variable of a loop. If everywhere is set, it does so
// in the definitions that the node uses too, which are therefore written out anew.
func (c *compiler) with(name string, variable register, everywhere bool, node ast.Node, in scope) (register, error) {
	inner := scope{in.statement, map[string]register{}}
	maps.Copy(inner.arguments, in.arguments)
	inner.arguments[name] = variable
	if everywhere {
		values, bound := c.values, c.bound
		defer func() { c.values, c.bound = values, bound }()
		c.bound = maps.Clone(bound)
		c.bound[c.canonical(name)] = variable
		c.values = maps.Clone(c.bound)
	}
	return c.node(node, inner)
}
