"""The study's options: the stations to add, move or close that lose the least.

1. `demand`: how much each place counts, from the buildings and a smoothed log.
2. `table`: the trips from each site to the places at which it would be among the first engines.
3. `losses`: what a plan loses at those places, when its engines may be busy.
4. `single`: every closure and every move, in one pass over the table.
5. `additions`: several new stations, with a bound that proves them.
"""
