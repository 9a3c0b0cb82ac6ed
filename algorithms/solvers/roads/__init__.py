"""Trips by road, and the trade-off for one station on the roads.

`network` holds the edges, `streets` chains them between junctions, and `trips` gives the costs from
sites to buildings. `shortcuts`, `searches`, `pairs` and `beside` are quicker searches for special
cases. `front` finds the unbeaten sites with the `bounds`, and `faults` checks a network.
"""
