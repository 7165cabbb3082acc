"""Which bars open an absolute value, and which close one."""

import re

from sonccert.limits import MAX_NESTING
from sonccert.parsing.lexical.scanner import Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings

# The bars read so far, the last one first: whether it opens, and those before it.
_Way = tuple[bool, "_Way"] | None


def pair_bars(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens with each bar made a bracket. Refuses bars that pair in no way, or in two."""
    shape = kinds(tokens)
    if "|" not in shape:
        return tokens
    tokens = list(tokens)
    levels: list[list[int]] = [[]]
    for match in re.finditer(r"[^-+*/^nwvpfusL]", shape):
        if match[0] == "|":
            levels[-1].append(match.start())
        elif match[0] == "(":
            levels.append([])
        else:
            _pair(source, tokens, shape, levels.pop())
            if match[0] != ")" or not levels:
                levels.append([])
    return tokens


def _pair(source: Source, tokens: list[Token], shape: str, bars: list[int]) -> None:
    # Up to two ways for each state: how many bars are open, and whether the last one opened.
    states: dict[tuple[int, bool], list[_Way]] = {(0, False): [None]}
    for at in bars:
        before, after = shape[at - 1 : at], shape[at + 1]
        following: dict[tuple[int, bool], list[_Way]] = {}
        for (depth, opened), ways in states.items():
            after_operand = not opened if before == "|" else before in ("n", "w", "v", "p", ")")
            choices = [False] if after_operand and depth else []
            if depth < MAX_NESTING // 10 and (not choices or after in "nwv(fus"):
                choices.append(True)
            for opens in choices:
                known = following.setdefault((depth + (1 if opens else -1), opens), [])
                known += [(opens, way) for way in ways][: 2 - len(known)]
        states = following
    ways = states.get((0, False), [])
    if not ways:
        raise source.error(tokens[bars[0]].start, "these bars do not pair: write abs(...)")
    if len(ways) > 1:
        cause = two_readings("|a|b|c|", "|a|*b*|c|", "|a*|b|*c|", "write * or abs(...)")
        raise source.error(tokens[bars[0]].start, cause)
    way = ways[0]
    for at in reversed(bars):
        assert way is not None
        opens, way = way
        tokens[at] = tokens[at]._replace(kind="(" if opens else ")")
