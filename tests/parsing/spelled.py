from sonccert.kernel.spelling import spell_formula


def spelled(question):
    """What was read, as "goal; goal | hypothesis; hypothesis"."""
    claim = question.claim
    parts = ("; ".join(map(spell_formula, part)) for part in (claim.goals, claim.given))
    return " | ".join(parts).removesuffix(" | ").replace("**", "^")
