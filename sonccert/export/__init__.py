"""Results for people to read: text, LaTeX, Markdown, Rocq, SymPy and pictures."""
