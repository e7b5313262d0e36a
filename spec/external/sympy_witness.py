"""Checks a proof file's statements again, with SymPy's rational functions.

It reads the parsed file as JSON. Sizes and indices take small whole values, the sizes of matrices are 1,
and every other value stays a symbol. For each statement it prints how many such cases held, and how many did not.
"""

import functools
import itertools
import json
import operator
import sys

import sympy
from sympy.polys.domains import QQ

THEORY = json.load(sys.stdin)
NAMES = THEORY["names"]
RELATIONS = {"==": operator.eq, "!=": operator.ne, ">=": operator.ge, ">": operator.gt}
MOST_CASES = 12


def is_matrix(value):
    return isinstance(value, sympy.MatrixBase)


def plain(value):
    return value[0] if is_matrix(value) and value.shape == (1, 1) else value


OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "'": lambda a: a.T if is_matrix(a) else a,
    "kron": lambda a, b: sympy.kronecker_product(a, b) if is_matrix(a) and is_matrix(b) else a * b,
    "inv": lambda a: a.adjugate() / a.det() if is_matrix(a) else 1 / a,
    "det": lambda a: a.det() if is_matrix(a) else a,
    "trace": lambda a: a.trace() if is_matrix(a) else a,
    "vec": lambda a: a.vec() if is_matrix(a) else a,
    "cosq": lambda k: sympy.cos(sympy.pi * k / 2),
}


class Case:
    def __init__(self, claim, integers):
        self.even = {each["name"] for each in claim["assumptions"]["properties"] if each["property"] == "even"}
        self.integers = integers
        self.call = functools.cache(self.call)
        self.apply = functools.cache(self.apply)

    def size(self, size):
        return int(sum(term["factor"] * sympy.prod(self.integers[name] for name in term["names"]) for term in size["terms"]))

    def apply(self, place, args):
        meaning = THEORY["lets"][place]
        return self.value(meaning["body"], dict(zip(meaning["parameters"], args)))

    def call(self, name, args):
        meaning = NAMES[name]
        if name in self.integers:
            return self.integers[name]
        if "body" in meaning:
            return self.value(meaning["body"], dict(zip(meaning["parameters"], args)))
        if meaning["kind"] == "fact":
            statement = meaning["statement"]
            return self.gap(statement["comparison"], dict(zip(statement["parameters"], args)))
        return sympy.Symbol(f"{name}{[abs(k) if name in self.even else k for k in args]}")

    def value(self, node, local):
        kind = node["kind"]
        if kind == "number":
            return sympy.Integer(node["value"])
        if kind == "identity":
            return plain(sympy.ImmutableMatrix(sympy.eye(self.size(node["size"]))))
        if kind == "zero":
            return plain(sympy.ImmutableMatrix(sympy.zeros(*(self.size(node["shape"][side]) for side in ("rows", "cols")))))
        if kind == "blocks":
            rows = [sympy.Matrix.hstack(*(sympy.Matrix([self.value(entry, local)]) for entry in row)) for row in node["rows"]]
            return plain(sympy.ImmutableMatrix(sympy.Matrix.vstack(*rows)))
        if kind == "if":
            return self.value(node["args"][0 if self.holds(node["condition"], local) else 1], local)
        if kind == "sum":
            indices = range(self.value(node["first"], local), self.value(node["last"], local) + 1)
            terms = [self.value(node["body"], {**local, node["index"]: sympy.Integer(k)}) for k in indices]
            return functools.reduce(operator.add, terms) if terms else sympy.Integer(0)
        args = tuple(self.value(arg, local) for arg in node["args"])
        if kind == "let":
            return self.apply(node["meaning"], args)
        if kind == "operation":
            return plain(OPERATIONS[node["operator"]](*args))
        return local[node["name"]] if node["name"] in local else self.call(node["name"], args)

    def gap(self, comparison, local):
        return self.value(comparison["left"], local) - self.value(comparison["right"], local)

    def holds(self, condition, local):
        if condition["kind"] == "comparison":
            return RELATIONS[condition["relation"]](self.gap(condition, local), 0)
        return (all if condition["kind"] == "and" else any)(self.holds(part, local) for part in condition["parts"])

    def meets_assumptions(self, claim):
        """Those on whole numbers. The others only keep symbols from special values."""
        unconditional = [each["comparison"] for each in claim["assumptions"]["statements"] if not each["parameters"]]
        return all(self.holds(each, {}) for each in unconditional if isinstance(self.gap(each, {}), sympy.Integer))


def is_zero(value):
    if is_matrix(value):
        return all(is_zero(entry) for entry in value)
    symbols = sorted(value.free_symbols, key=str)
    if not symbols:
        return value == 0
    domain = QQ[symbols] if value.is_polynomial() else QQ.frac_field(*symbols)
    return domain.from_sympy(value) == domain.zero


def solved_assumptions(claim, case):
    """Values for some symbols that make the assumed equalities without parameters hold."""
    comparisons = [each["comparison"] for each in claim["assumptions"]["statements"] if not each["parameters"]]
    gaps = [case.gap(each, {}) for each in comparisons if each["relation"] == "=="]
    return sympy.solve(gaps, dict=True)[0] if gaps else {}


def verdict(claim, case, local):
    """The sides differ by the certificate after "as", and by any assumed equalities that are cited after "by"."""
    gap, relation = case.gap(claim["comparison"], local), claim["comparison"]["relation"]
    if "zero" in claim and any(each["parameters"] and each["comparison"]["relation"] == "==" for each in claim["assumptions"]["statements"]):
        gap -= case.value(claim["zero"], local)
    if "nonnegative" in claim:
        return is_zero(gap - case.value(claim["nonnegative"], local))
    return is_zero(gap.subs(solved_assumptions(claim, case))) if relation == "==" else bool(RELATIONS[relation](gap, 0))


def cases_of(claim):
    shapes = [meaning["shape"] for meaning in NAMES.values() if meaning["kind"] == "matrix"]
    of_matrices = {name for shape in shapes for size in shape.values() for term in size["terms"] for name in term["names"]}
    ranges = {name: range(-1, 3) for name, meaning in NAMES.items() if meaning["kind"] == "integer"}
    for name, meaning in NAMES.items():
        if meaning["kind"] == "size":
            ranges[name] = range(1, 2 if name in of_matrices else THEORY["largestSize"] + 1)
    for integers in itertools.product(*ranges.values()):
        case = Case(claim, dict(zip(ranges, map(sympy.Integer, integers))))
        if not case.meets_assumptions(claim):
            continue
        for values in itertools.product(range(THEORY["largestIndex"] + 1), repeat=len(claim["parameters"])):
            local = dict(zip(claim["parameters"], map(sympy.Integer, values)))
            if case.holds(claim["range"], local):
                yield case, local


def counts(claim):
    cases = list(cases_of(claim))
    spread = cases[:: -(1 + len(cases) // MOST_CASES)]
    verdicts = [verdict(claim, case, local) for case, local in spread]
    return {"line": claim["line"], "held": verdicts.count(True), "failed": verdicts.count(False)}


json.dump([counts(claim) for claim in THEORY["claims"]], sys.stdout)
