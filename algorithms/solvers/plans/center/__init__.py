"""The center end of the front: the plan with the least worst trip.

1. `covering`: whether some plan reaches a few buildings within a radius.
2. `center`: the least such radius, exactly.
3. `relaxation`: a bound on it by linear programs, for when there is no time to be exact.
4. `remote`: the few buildings that decide it.
"""
