"""The steps of the whole study: `situate` reads and counts, `forecast` judges today and any other
stations, `choose` finds the options, and `explain` says why calls are late.
"""
