"""The Greek letters and their names, for reading and for typesetting."""

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK_LETTERS = {chr(ord("α") + k): name for k, name in enumerate(_LOWER.split())}
GREEK_LETTERS |= {c.upper(): name.title() for c, name in GREEK_LETTERS.items() if c != "ς"}
GREEK_LETTERS |= {"ϵ": "epsilon", "ϕ": "phi", "ϑ": "vartheta", "ϱ": "varrho", "ϰ": "varkappa"}
GREEK_NAMES = {*GREEK_LETTERS.values(), "varepsilon", "varphi", "varpi", "lamda"}

# The letters that TeX has a command for. It lacks those that look Latin.
TEX_GREEK = {c: name for c, name in GREEK_LETTERS.items() if c not in "οϰΑΒΕΖΗΙΚΜΝΟΡΤΧ"}
TEX_GREEK |= {"ε": "varepsilon", "φ": "varphi", "ϖ": "varpi"}
