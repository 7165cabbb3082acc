"""All that must be right for "proved" and "disproved". Every other package may only suggest.

To audit it, read in this order.

- What a claim says: `expressions`, with the table of operations; `relations`, `formulas` and
  `statement`; and `spelling`, in which a claim is saved.
- What a proof is: `rules`, and `sequent`, which says what each rule changes.
- Why it holds: `checker` states each rule's demands. `signs` and `expansion` meet them, `means` is
  AM-GM, and `decomposition` checks the `circuits` and squares of a `polynomial`.
- Why a counterexample is one: `counterexamples`, by `evaluation` at a point of `radicals`, or by
  `isolation` at a solution of equations.

`rationals` and `precision` convert numbers. The rest can only lose a proof: `faults` and `size`
limit the work, `workspace` shares it between steps, and `explicit` is what the checker hands to
Rocq and Lean.
"""
