"""A reader of printed formulas that shares no code with the package: it gives their values."""

import ast
import itertools
import math
import operator
import re
from fractions import Fraction

_BINARY = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_BINARY |= {ast.Div: operator.truediv, ast.Pow: operator.pow}
_FUNCTIONS = {"sqrt": math.sqrt, "abs": abs, "min": min, "max": max}


def value(text, point, variables):
    """Exact, unless there are roots."""
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", " ".join(text.split())).replace("^", "**")

    def of(node, at):
        match node:
            case ast.Constant(number):
                return Fraction(number)
            case ast.Name(name):
                return at[name]
            case ast.UnaryOp(ast.USub(), operand):
                return -of(operand, at)
            case ast.BinOp(left, sign, right):
                return _BINARY[type(sign)](of(left, at), of(right, at))
            case ast.Call(ast.Name(name), arguments) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*(of(argument, at) for argument in arguments))
        (body, *lists), (operation, kind) = node.args, node.func.id.split("_")
        cycles = [[name.id for name in names.elts] for names in lists] or [variables]
        n = len(cycles[0])
        turns = [[(i + k) % n for i in range(n)] for k in range(n)]
        orders = turns if kind == "cyc" else itertools.permutations(range(n))
        images = ({c[i]: at[c[order[i]]] for c in cycles for i in range(n)} for order in orders)
        return {"sum": sum, "prod": math.prod}[operation](of(body, at | image) for image in images)

    return of(ast.parse(text, mode="eval").body, point)
