"""For which parameters is a polynomial nonnegative? Faces and covers are sought here."""
