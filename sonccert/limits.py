"""How large an input may be. Past these it is refused before any work is done on it."""

MAX_CHARACTERS = 20_000_000
MAX_TOKENS = 4_000_000
MAX_NESTING = 200
MAX_NAME = 1_000
MAX_VARIABLES = 2_000
MAX_DEGREE = 100_000
MAX_DIGITS = 10_000
MAX_TERMS = 500_000
MAX_TOTAL_DIGITS = 100_000_000
# Exponents are stored as full vectors, so memory follows terms times variables.
MAX_ENTRIES = 50_000_000

# A proof is longer than its statement, and the lift multiplies degrees.
MAX_PROOF_CHARACTERS = 200_000_000
MAX_PROOF_DEGREE = 10**12
MAX_PROOF_DIGITS = 100_000
