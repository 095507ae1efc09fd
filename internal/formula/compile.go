package formula

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// maxSize bounds the nodes of a formula, once each call is replaced by its function's body.
const maxSize = 10_000

var constants = map[string]float64{"pi": math.Pi, "inf": math.Inf(1), "Inf": math.Inf(1), "nan": math.NaN(), "NaN": math.NaN()}

// A compiler writes a script out as the steps of a formula.
type compiler struct {
	*Formula
	script   *script
	claim    *statement
	argument string
	values   map[string]register // the variables and named values that have a step
	bound    map[string]register // the names that stand for the variable of an enclosing loop
	size     int
	nesting  int // of loops
	// differentiated has the bits of the enclosing derivatives' variables.
	differentiated bits
	// byVariable says that one of those is a variable from outside the formula.
	byVariable bool
}

// A scope is the statement that is being written out, with its parameters.
type scope struct {
	*statement
	arguments map[string]register
}

func (f *Formula) compile(s *script, claim *statement, argument string) error {
	if defined := s.definitions[argument]; defined != nil {
		return defined.errorAtName("%s is the variable of this formula; choose another name", argument)
	}
	c := compiler{Formula: f, script: s, claim: claim, argument: argument, values: map[string]register{}, bound: map[string]register{}}
	f.steps = []step{argumentRegister: {depends: argumentBit}}

	// The parameters of the claim are the variables of their names, but for the first
	// that has no meaning, as in G(z).
	top := scope{claim, map[string]register{}}
	first := slices.IndexFunc(claim.parameters, func(name string) bool { return !s.variables.Has(name) && s.definitions[name] == nil })
	if first >= 0 && argument != "" && !slices.Contains(claim.parameters, argument) {
		top.arguments[claim.parameters[first]] = argumentRegister
	}
	var err error
	f.result, err = c.node(claim.body, top)
	return err
}

func (c *compiler) add(s step) register {
	for _, r := range s.operands {
		s.depends |= c.steps[r].depends
	}
	c.steps = append(c.steps, s)
	return register(len(c.steps) - 1)
}

func (c *compiler) node(node ast.Node, in scope) (register, error) {
	if c.size++; c.size > maxSize {
		return 0, c.claim.tooLarge()
	}
	at := node.Location().From
	switch n := node.(type) {
	case *ast.IntegerNode:
		return c.add(step{constant: float64(n.Value)}), nil
	case *ast.FloatNode:
		return c.add(step{constant: n.Value}), nil
	case *ast.IdentifierNode:
		return c.name(n.Value, at, in)
	case *ast.UnaryNode:
		c.size-- // for the 0
		return c.operator(n.Operator, at, in, &ast.IntegerNode{}, n.Node)
	case *ast.BinaryNode:
		return c.operator(n.Operator, at, in, n.Left, n.Right)
	case *ast.ConditionalNode:
		return c.apply(conditional, "a condition", at, in, n.Cond, n.Exp1, n.Exp2)
	case *ast.CallNode:
		if callee, named := n.Callee.(*ast.IdentifierNode); named {
			return c.call(callee.Value, at, in, n.Arguments)
		}
		return 0, in.errorAt(at, "a product needs its *")
	}
	return 0, in.errorAt(at, "only arithmetic is allowed, with the functions %s", FunctionNames())
}

func (c *compiler) nodes(nodes []ast.Node, in scope) ([]register, error) {
	registers := make([]register, len(nodes))
	for i, node := range nodes {
		var err error
		if registers[i], err = c.node(node, in); err != nil {
			return nil, err
		}
	}
	return registers, nil
}

func (c *compiler) operator(sign string, at int, in scope, operands ...ast.Node) (register, error) {
	op, known := operators[sign]
	if !known {
		return 0, in.errorAt(at, "%q is not allowed; %s", sign, operatorsAre)
	}
	return c.apply(op, sign, at, in, operands...)
}

func (c *compiler) apply(op *operation, name string, at int, in scope, operands ...ast.Node) (register, error) {
	r, err := c.nodes(operands, in)
	if err != nil {
		return 0, err
	}
	mustNotVary := r
	if op == conditional {
		mustNotVary = r[:1]
	}
	if op.expand == nil && slices.ContainsFunc(mustNotVary, func(r register) bool { return c.steps[r].depends&c.differentiated != 0 }) {
		return 0, in.errorAt(at, "diff needs a smooth function, and here its variable goes through %s", name)
	}
	return c.add(step{operation: op, operands: r}), nil
}

// canonical returns one name for all the aliases of a variable.
func (c *compiler) canonical(name string) string {
	if v := c.script.variables.find(name); v != nil && c.script.definitions[name] == nil {
		return v.Name
	}
	return name
}

// name returns the value of a name. Each gets its steps only once.
func (c *compiler) name(name string, at int, in scope) (r register, err error) {
	if r, isParameter := in.arguments[name]; isParameter {
		return r, nil
	}
	r, known := c.values[c.canonical(name)]
	switch defined, v := c.script.definitions[name], c.script.variables.find(name); {
	case c.byVariable && c.derivedIn(name) != "":
		return 0, in.errorAt(at, "diff cannot see how %s depends on the keys; write it out, or define it yourself", c.derivedIn(name))
	case known:
	case name == c.argument:
		r = argumentRegister
	case defined != nil && defined.isFunction:
		return 0, in.errorAt(at, "%s is a function, and needs its %s", name, prose.Count(len(defined.parameters), "argument"))
	case defined != nil:
		if r, err = c.node(defined.body, scope{statement: defined}); err != nil {
			return 0, err
		}
	case constants[name] != 0:
		r = c.add(step{constant: constants[name]})
	case v != nil:
		r = c.add(step{variable: c.canonical(name)})
	default:
		return 0, in.errorAt(at, "unknown name %s; %s", input.Quote(name), c.advice(name))
	}
	c.values[c.canonical(name)] = r
	return r, c.refuseCapture(name, at, in)
}

func (c *compiler) call(name string, at int, in scope, arguments []ast.Node) (register, error) {
	_, isParameter := in.arguments[name]
	defined, op := c.script.definitions[name], functions[name]
	switch {
	case isParameter || defined != nil && !defined.isFunction:
		return 0, in.errorAt(at, "%s is a value, not a function, and a product needs its *", name)
	case defined != nil && len(arguments) != len(defined.parameters):
		return 0, in.errorAt(at, "%s takes %s", name, prose.Count(len(defined.parameters), "argument"))
	case defined != nil:
		values, err := c.nodes(arguments, in)
		if err != nil {
			return 0, err
		}
		return c.inline(defined, values, at, in)
	case name == "sum" || name == "symsum":
		return c.sum(at, in, arguments)
	case name == "diff":
		return c.diff(at, in, arguments)
	case op == nil:
		return 0, in.errorAt(at, "%s cannot be called like this; the functions are %s, and a product needs its *", input.Quote(name), FunctionNames())
	case len(arguments) != op.operands:
		return 0, in.errorAt(at, "%s takes %s", strings.ToLower(name), prose.Count(op.operands, "argument"))
	}
	return c.apply(op, strings.ToLower(name), at, in, arguments...)
}

// inline writes out the body of a user's function for some arguments.
func (c *compiler) inline(function *statement, arguments []register, at int, in scope) (register, error) {
	inner := scope{function, map[string]register{}}
	for i, parameter := range function.parameters {
		inner.arguments[parameter] = arguments[i]
	}
	r, err := c.node(function.body, inner)
	if err != nil {
		return 0, err
	}
	return r, c.refuseCapture(function.name, at, in)
}

// refuseCapture refuses u = s^n; D(s) = u/2; D(q*s). Its author means u to follow the
// argument of D, and it would keep the outer s. In a sum or a derivative, the same goes for any name that a parameter hides.
func (c *compiler) refuseCapture(name string, at int, in scope) error {
	for _, parameter := range slices.Sorted(maps.Keys(in.arguments)) {
		hidden := c.canonical(parameter)
		_, isBound := c.bound[hidden]
		outer, known := c.values[hidden]
		hides := parameter == c.argument || c.nesting > 0 && (isBound || c.isGlobal(parameter))
		if isSame := in.arguments[parameter] == outer && (known || parameter == c.argument); hides && !isSame && c.uses(name, hidden, map[string]bool{}) {
			return in.errorAt(at, "%s depends on the outer %s, not on that of %s; make %[2]s a parameter of it", name, parameter, in.name)
		}
	}
	return nil
}

// uses reports whether one name is another, or is defined by way of it.
func (c *compiler) uses(name, other string, seen map[string]bool) bool {
	defined := c.script.definitions[name]
	if c.canonical(name) == other || defined == nil || seen[name] {
		return c.canonical(name) == other
	}
	seen[name] = true
	return slices.ContainsFunc(defined.uses, func(use *ast.IdentifierNode) bool { return c.uses(use.Value, other, seen) })
}

// derivedIn returns a derived variable that a name stands for or is defined by way of, or "".
func (c *compiler) derivedIn(name string) string {
	for _, v := range c.script.variables {
		if v.Derived && c.script.definitions[v.Name] == nil && c.uses(name, v.Name, map[string]bool{}) {
			return v.Name
		}
	}
	return ""
}

// advice says what an unknown name may stand for.
func (c *compiler) advice(name string) string {
	if name == "e" {
		return "write exp(x) for e^x"
	}
	names := c.script.variables.Names()
	if c.argument != "" {
		names = slices.Insert(names, 0, c.argument)
	}
	known := slices.Clone(names)
	for _, st := range c.script.statements {
		known = append(known, st.name)
	}
	if meant := input.Nearest(name, known); meant != "" {
		return "did you mean " + meant + "?"
	}
	return "define it, or use one of " + prose.List(names, "and")
}
