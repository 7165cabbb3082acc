"""`find`: values for unknown coefficients from one side, and a bound or refutation from the other.

`cases` cuts the claims into polynomial pieces, `values` solves their relaxations, and `proofs`
proves the claims with the values put in. `samples`, `curves` and `functionals` give what the claims
say of the unknowns, `exchange` picks from that by linear programs, and `weights` makes it exact.
"""
