"""The LaTeX document that holds a fragment."""


def whole_document(body: str) -> str:
    opening = [r"\documentclass{article}", r"\usepackage{amsmath,amssymb,tikz}"]
    return "\n".join([*opening, r"\begin{document}", body, r"\end{document}"])
