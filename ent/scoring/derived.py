"""Variables that are arithmetic on others, such as ``ra + rh - gpp``."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

from cf_units import Unit

from ent.scoring.errors import ScoringError
from ent.scoring.field import Field, combine
from ent.scoring.units import convert

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_NODES = (ast.BinOp, ast.UnaryOp, ast.USub, ast.UAdd, ast.Name, ast.Load, *_OPERATORS)
_LONGEST = 500


def parse(text: str) -> list[ast.expr]:
    """The alternatives, between commas, of an expression. It is never run as code."""
    problem = ScoringError(
        f"Cannot read the expression {text[:80]!r}. It may hold names, numbers, brackets and"
        f" + - * /, in up to {_LONGEST} characters."
    )
    if len(text) > _LONGEST:
        raise problem
    try:
        trees = [ast.parse(part.strip(), mode="eval").body for part in text.split(",")]
    except (SyntaxError, ValueError, RecursionError):
        raise problem from None
    for node in (node for tree in trees for node in ast.walk(tree)):
        is_number = isinstance(node, ast.Constant) and type(node.value) in (int, float)
        if not is_number and not isinstance(node, _NODES):
            raise problem
    if not all(map(names_in, trees)):
        raise problem
    return trees


def names_in(tree: ast.expr) -> list[str]:
    """The variables that an expression needs."""
    return [node.id for node in ast.walk(tree) if isinstance(node, ast.Name)]


def evaluate(tree: ast.expr, fields: Mapping[str, Field], substance: str) -> Field | float:
    """The value of an expression, with units carried through it."""
    if isinstance(tree, ast.Name):
        return fields[tree.id]
    if isinstance(tree, ast.Constant):
        return float(str(tree.value))
    if isinstance(tree, ast.UnaryOp):
        sign = ast.Constant(-1 if isinstance(tree.op, ast.USub) else 1)
        return evaluate(ast.BinOp(sign, ast.Mult(), tree.operand), fields, substance)
    assert isinstance(tree, ast.BinOp)
    apply = _OPERATORS[type(tree.op)]
    left, right = (evaluate(side, fields, substance) for side in (tree.left, tree.right))
    if isinstance(left, Field) and isinstance(right, Field):
        if isinstance(tree.op, ast.Add | ast.Sub):
            return combine(apply, [left, convert(right, left.units, substance)], left.units)
        return combine(apply, [left, right], str(apply(Unit(left.units), Unit(right.units))))
    if isinstance(left, Field):
        return combine(lambda values: apply(values, right), [left], left.units)
    if isinstance(right, Field):
        units = str(Unit(right.units) ** -1) if isinstance(tree.op, ast.Div) else right.units
        return combine(lambda values: apply(left, values), [right], units)
    if isinstance(tree.op, ast.Div) and right == 0:
        raise ScoringError(f"The expression {ast.unparse(tree)!r} divides by zero.")
    return float(apply(left, right))
