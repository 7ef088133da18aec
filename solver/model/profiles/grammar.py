"""Parses a formula into a tree, by recursive descent.

Python's own parser would not do: people write `A r^2 exp(-r)`, with `^` and without `*`.
"""

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple, NoReturn

from .operations import FUNCTIONS, OPERATORS, Operation, function_named
from .spelling import Token, tokens_of

MAX_NESTING = 20
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FRACTIONS = ("frac", "dfrac", "tfrac")
_COMPARISONS = ("<", ">", "<=", ">=")
_TESTS = [OPERATORS[name] for name in (*_COMPARISONS, "and", "or")]


class Call(NamedTuple):
    """A node of the tree, which applies an operation to other nodes."""

    operation: Operation
    arguments: tuple["Node", ...]


Node = float | Token | Call  # a number, a name, or an operation on other nodes


def _combined(symbol: str, *arguments: Node) -> Call:
    return Call((OPERATORS | FUNCTIONS)[symbol], arguments)


class Parser:
    """choice → either → comparison → sum → product → signed → power → atom"""

    def __init__(self, text: str, subject: str, variable: str) -> None:
        self.text, self.subject, self.tokens = text, subject, tokens_of(text, variable)
        self.position = self.nesting = self.open_bars = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        """Return the next token, and move past it."""
        self.position += 1
        return self.tokens[self.position - 1]

    def accept(self, text: str) -> bool:
        """Move past the next token if it is this text, and return whether it was."""
        return self.next.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        """Move past this text, or fail if it does not come next."""
        if not self.accept(text):
            self.fail(f"expected {text!r}", self.next)

    def fail(self, reason: str, token: Token) -> NoReturn:
        """Raise a ValueError that gives the reason, and points at the token."""
        before, after = self.text[max(token.start - 15, 0) : token.start], self.text[token.start :][:15]
        place = " ".join(f"{before}▸{after}".split())
        raise ValueError(f"{self.subject}: {reason}, at character {token.start + 1}: {place}")

    def statements(self) -> tuple[Node, dict[str, Node]]:
        """Parse the whole text, and return the formula itself and the named values beside it."""
        main: Node | None = None
        named: dict[str, Node] = {}
        while self.next.kind != "end":
            if self.names_a_value():
                name, _ = self.take(), self.take()
                if name.text in named:
                    self.fail(f"{name.text} is given twice", name)
                named[name.text] = self.choice()
            elif main is None:
                first, main = self.next, self.choice()
                self.main_tokens = (first, self.next)  # the formula's first, and the one after its last
            else:
                self.fail("there is a second formula", self.next)
            if self.accept(",") and not self.names_a_value():
                self.fail("unexpected ',' (decimals take a point)", self.tokens[self.position - 1])
            if not (self.accept(";") or self.next.kind == "end" or self.names_a_value()):
                self.fail(f"unexpected {self.next.text!r}", self.next)
        if main is None:
            self.fail("a value is missing", self.next)
        return main, named

    def names_a_value(self) -> bool:
        """Return whether a name and an equals sign come next."""
        return self.next.kind == "name" and self.tokens[self.position + 1].text == "="

    def is_word(self, token: Token) -> bool:
        """Return whether a name belongs to the grammar, or is given a value somewhere."""
        given = any(one.text == token.text and other.text == "=" for one, other in pairwise(self.tokens))
        return (
            given
            or token.text.lower() in (*_FRACTIONS, "piecewise")
            or bool(function_named(token.text.lower()))
        )

    def deeper(self, parse: Callable[[], Node]) -> Node:
        """Parse something one level further in, unless the formula is nested too deeply."""
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            self.fail(f"nested more than {MAX_NESTING} deep", self.next)
        node = parse()
        self.nesting -= 1
        return node

    def at_python_if(self) -> bool:
        """Return whether `if` begins `x if test else y`, and not the function if(test, x, y)."""
        if self.next.text != "if":
            return False
        depth = 0
        for token in self.tokens[self.position + 1 :]:
            depth += (token.text in _BRACKETS) - (token.text in _BRACKETS.values())
            if depth == 0 and token.text == "else":
                return True
        return self.tokens[self.position + 1].text not in _BRACKETS

    def choice(self) -> Node:
        """Parse a whole expression, which may be `test ? x : y` or `x if test else y`."""
        test = self.either()
        if self.at_python_if():
            self.take()
            condition = self.either()
            self.expect("else")
            return _combined("where", condition, test, self.deeper(self.choice))
        if not self.accept("?"):
            return test
        chosen = self.deeper(self.choice)
        self.expect(":")
        return _combined("where", test, chosen, self.deeper(self.choice))

    def either(self) -> Node:
        """Parse tests that are joined by "or"."""
        node = self.both()
        while self.accept("or") or (self.is_test(node) and self.accept("|")):
            node = _combined("or", node, self.both())
        return node

    def both(self) -> Node:
        """Parse tests that are joined by "and"."""
        node = self.comparison()
        while self.accept("and"):
            node = _combined("and", node, self.comparison())
        return node

    def is_test(self, node: Node) -> bool:
        """Return whether a node gives true or false, and not a number."""
        return isinstance(node, Call) and node.operation in _TESTS

    def comparison(self) -> Node:
        """Parse a sum, or a chain of comparisons between sums."""
        left, tests = self.sum(), []
        while self.next.text in _COMPARISONS:  # 4 < r < 6
            symbol, right = self.take().text, self.sum()
            tests.append(_combined(symbol, left, right))
            left = right
        return reduce(lambda one, other: _combined("and", one, other), tests) if tests else left

    def sum(self) -> Node:
        """Parse products that are added or subtracted."""
        node = self.product()
        while self.next.text in ("+", "-"):
            node = _combined(self.take().text, node, self.product())
        return node

    def product(self) -> Node:
        """Parse factors that are multiplied or divided. The sign for multiplying may be left out."""
        node, symbol = self.signed(), "*"
        while True:
            opens_bar = self.next.text == "|" and not self.open_bars and not self.is_test(node)
            if self.next.text in ("*", "/"):
                symbol = self.take().text
            elif self.next.kind == "number":
                self.fail("an operator is missing", self.next)
            elif (
                self.names_a_value()
                or self.at_python_if()
                or not (self.next.kind == "name" or self.next.text in (*_BRACKETS, "√") or opens_bar)
            ):
                return node
            elif symbol == "/":
                self.fail("it is unclear what is divided; add brackets or *", self.next)
            node = _combined(symbol, node, self.signed())

    def signed(self) -> Node:
        """Parse a factor with any sign before it, and any power after it."""
        if self.next.text in ("+", "-"):
            return _combined(self.take().text, 0.0, self.deeper(self.signed))
        base = self.deeper(self.atom)
        return _combined("^", base, self.deeper(self.signed)) if self.accept("^") else base

    def listed(self, parse: Callable[[], Node]) -> list[Node]:
        """Parse what stands between a pair of brackets, separated by commas."""
        if self.next.text not in _BRACKETS:
            self.fail("a bracket is missing", self.next)
        closing, bars, self.open_bars = _BRACKETS[self.take().text], self.open_bars, 0
        nodes = [parse()]
        while self.accept(","):
            nodes.append(parse())
        self.expect(closing)
        self.open_bars = bars
        return nodes

    def group(self) -> Node:
        """Parse one expression in brackets."""
        start, (node, *others) = self.next, self.listed(self.choice)
        if others:
            self.fail("these brackets hold a ',' (decimals take a point)", start)
        return node

    def atom(self) -> Node:
        """Parse a number, a name, a call, or something in brackets or between bars."""
        if self.next.text in _BRACKETS:
            return self.group()
        token = self.take()
        name = token.text.lower()
        if token.kind == "number":
            return float(token.text)
        if token.text == "√":
            return _combined("sqrt", self.deeper(self.atom))
        if token.text == "|":
            self.open_bars += 1
            inside = self.sum()
            self.open_bars -= 1
            self.expect("|")
            return _combined("abs", inside)
        if token.kind != "name":
            self.fail("a value is missing" if token.kind == "end" else f"unexpected {token.text!r}", token)
        if token.text == "True":
            return 1.0
        if name in _FRACTIONS:
            return _combined("/", self.group(), self.group())
        if name == "piecewise":
            return self.pieces(token)
        return self.call(known, token) if (known := function_named(name)) else token

    def call(self, name: str, token: Token) -> Node:
        """Parse a function's arguments, and any power before them as in sech^2(r)."""
        power = None
        if self.accept("^"):  # sech^2(r); but sin^-1 could mean the inverse
            power = 0.0 if self.next.text == "-" else self.deeper(self.atom)
        if power is not None and not (isinstance(power, float) and power > 0):
            self.fail(f"this power of {name} is unclear; write it after the brackets", token)
        if self.next.text not in _BRACKETS:
            self.fail(f"{name} needs brackets, as in {name}(r) or {name}(r)^2", self.next)
        arguments, wanted = self.listed(self.choice), len(FUNCTIONS[name].partials)
        if name == "heaviside":
            arguments = arguments[:1]  # NumPy's second argument is the value at the step itself
        while name in ("min", "max") and len(arguments) > wanted:
            arguments[-2:] = [_combined(name, *arguments[-2:])]
        if len(arguments) != wanted:
            hint = " (decimals take a point)" if len(arguments) > wanted else ""
            self.fail(f"{name} takes {wanted} value{'s' * (wanted > 1)}, not {len(arguments)}{hint}", token)
        node = _combined(name, *arguments)
        return node if power is None else _combined("^", node, power)

    def pieces(self, token: Token) -> Node:
        """Parse Mathematica's Piecewise[{{value, test}, …}, otherwise], or SymPy's form of it."""
        pairs: list[list[Node]] = []

        def pair() -> Node:
            pairs.append(self.listed(self.choice))
            if len(pairs[-1]) != 2:
                self.fail("each piece needs a value and a test", token)
            return 0.0

        if [each.text for each in self.tokens[self.position :][:2]] == ["(", "("]:
            node = self.listed(pair)[-1]
        else:
            node = self.listed(lambda: self.choice() if pairs else self.listed(pair)[0])[-1]
        for value, test in reversed(pairs):
            node = _combined("where", test, value, node)
        return node
