"""Several stations at once: the front of plans, with a proof.

1. `table/`: what counts as a plan, and the trips from some sites to all buildings.
2. `swaps`: good plans, by exchanging one site at a time.
3. `cuts`, `far` and `program`: a bound on the total of any plan, from a linear program's prices.
4. `aggregate/`: such prices and plans for many stations, where that program is too slow.
5. `median`: the least total within a limit on the worst, and a value that no plan is under.
6. `center/`: the least worst, exactly.
7. `sweep`: the front, by lowering the limit; and the gap that the bounds prove.
8. `sites/`: where stations may stand, which of those places are in the table, and the same proof
   for every road vertex.

`cover` finds the most weight in time. `solve` and `curve` lead a run through all these. `programs/`
runs HiGHS against the clock, and `tuning` has the constants that steer the search.
"""
