"""Several stations at once: the front of plans, with a proof.

1. `table`: the trips from some sites to all buildings, and what counts as a plan.
2. `swaps`: good plans, by exchanging one site at a time.
3. `cuts`: the total of any plan, bounded from below by linear cuts.
4. `median`: the least total within a limit on the worst, and a value that no plan is under.
5. `center`: the least worst, exactly.
6. `sweep`: the front, by lowering the limit; and the gap that the bounds prove.

`cover` finds the most weight within a standard, and `siting` fills the table where the user gave no
candidates. `highs` runs the linear and integer programs against the `clock`.
"""
