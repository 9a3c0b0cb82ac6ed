"""Travel times that match a dispatch log.

`routes` finds each run's route, `fit` fits the times on fixed routes, and `settle` repeats the two.
`roaming` leaves out the units that start from elsewhere, and `check` tries the result on runs that
it did not see.
"""
