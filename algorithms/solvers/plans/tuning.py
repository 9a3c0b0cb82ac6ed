"""The constants that tune the search for plans of several stations.

They decide how soon good plans and high bounds are found, never whether a bound is true. Unless a
line says otherwise, they were chosen on the cases of `bench/plans.py`. Tolerances of arithmetic are
not here, but beside the code that needs them.
"""

# Shares of the time that is left when a step begins. A step that ends early passes its time on.

TIME_FOR_MEDIAN_SITES = 0.25  # finding sites for the least mean
TIME_FOR_CENTER_SITES = 0.18  # finding the least worst among all locations
TIME_FOR_FRONT_SITES = 0.42  # finding sites between those ends; the rest is for the table's proof
TIME_FOR_COVER_SITES = 0.1  # finding sites for the cover and ontime plans
TIME_FOR_COVER_PROOF = 0.12  # proving those plans
TIME_FOR_FRONT = 0.92  # proving the front; the rest is for remote buildings and the cover's mean
TIME_FOR_REMOTE = 0.5
TIME_FOR_MEDIAN_END = 0.3  # of the front's time, as are the next three
TIME_FOR_CENTER_END = 0.6
TIME_FOR_CENTER_AGAIN = 0.03  # instead, if all locations have been searched already
TIME_FOR_CENTER_FLOOR = 0.25  # bounding the least worst, if it could not be proved exact
TIME_FOR_CENTER_SEARCH = 0.75  # of the center end's time, so that some is left for a bound
TIME_FOR_HARD_CENTER = 0.3  # of what is then left, if the integer program would be too large
TIME_FOR_CURVE_SHARES = 0.3  # in `stationsneeded`: finding sites for each kind of share
TIME_FOR_CURVE_ENDS = 0.5  # there, the least mean and the least worst of all sizes
CURVE_SIZES_AT_ONCE = 3  # sizes that share the time that is left; most need far less than theirs

# The table of trips.

OWN_GROUP_UP_TO = 1000  # buildings; so few can have a group of cuts each
LEAST_GROUPS = 60
GROUPS_A_STATION = 8  # more groups take fewer linear programs, but larger ones
SMALLEST_TILE = 800  # buildings; a smaller tile is all overhead
LARGEST_TILE = 4000  # buildings; a larger tile is near to too many sites
DOUBLE_PRECISION_UP_TO = 25_000  # buildings; the trips to more take half the memory
CACHED_BYTES = 400_000_000  # of trips; any more are worked out anew each time
PROXY_AXES = 8  # sites whose trips tell buildings apart about as well as coordinates do

# The sites that a table gets, where there are no candidates.

FIRST_SITES = 500  # the least that a table starts with
FIRST_SITES_A_STATION = 30  # so that each station has some choice
GRID_CELLS = 150  # across the town, of the grid of locations in the plane
GRID_BUILDINGS = 5000  # about how many buildings are locations too
GRID_OUTLINE = 20_000  # about how many places on the edge of the allowed land are
LEAST_JUNCTION_SHARE = 1 / 30  # of the road vertices; with fewer, all vertices are tried first
ROUGH_GAP = 0.005  # to which a plan is solved that only shows where stations belong
RELOCATION_ROUNDS = 3  # in which each station moves to the best place for its own buildings
RELOCATED_PLANS = 4  # along the front, in each of those rounds
RELOCATION_RADIUS = 0.6  # of the distance to a station's farthest building: how far it may move
RELOCATION_TRIPS = 1.5  # times the plan's worst: how far the searches for that place go
RELOCATION_SEARCHES = 24  # by road; they find that place, but do not prove it
RELOCATION_SAMPLE = 1500  # buildings that are enough to place a station by straight lines
RELOCATION_PRECISION = 1 / 2000  # of their extent: how closely that is done
ONE_STATION_SITES = 100  # along the exact front of a single station in the plane
ONE_STATION_METRES = 0.1  # to which that front is found by straight lines

# Pricing every road vertex.

PRICING_ROUNDS = 10  # at one limit on the worst
AGGREGATE_PRICING_ROUNDS = 3  # the same for many stations, where each takes seconds
TABLE_PART_OF_GAP = 0.7  # the rest of the gap is left for the vertices outside the table
PRICE_MIXES = 0.25, 0.5, 0.75, 1  # shares of the last round's prices that are tried
ENTERING_VERTICES = 6  # that join the table in one round
ENTERING_VERTICES_A_STATION = 4  # and so many more for each new station
REGIONS_A_STATION = 150  # one vertex enters from a region, since its neighbours would do the same
LEAST_REGIONS = 600
EXACT_VERTICES = 2500  # whose savings are worked out exactly in one round
INTEGER_VERTICES = 250  # that may join the table for one integer program
MOST_PRICING_TRIPS = 250_000_000  # to junctions, which are kept at two bytes each
QUICK_PRICING_TRIPS = 8_000_000  # to buildings in one round; with more, twice the gap is aimed at
CACHED_FAR_TRIPS = 50_000_000  # from every vertex to the far buildings, at four bytes each
PATCH_JUNCTIONS = 40  # for each patch; a patch is small, so that its buildings share their sites
PATCH_BUILDINGS = 1500  # the most in a patch
SEARCH_HEADROOM = 1.1  # times its radius that a patch's search goes, so that it serves again
CHUNK_TRIPS = 60_000  # worked on at a time, so that they stay in the processor's cache
SAMPLED_PATCHES = 16  # from which the work of pricing is estimated

# The least total within a limit on the worst.

FIRST_PLAN_BUILDINGS = 2000  # the sample that guides the first, greedy plan
SWAP_BUILDINGS = 20_000  # the largest sample that guides the exchanges
SWAP_FAR_BUILDINGS = 2000  # the farthest, which join that sample for the limit's sake
ENTERING_SITES = 25  # that join the linear program at once, besides two for each station
CUT_PATIENCE = 4  # programs in a row in which a cut may be slack before it is dropped
FAR_ROWS = 10  # added at once; more would repeat each other
FAR_ROWS_A_STATION = 2  # and so many more for each station
AIM_OF_GAP = 0.5  # at one limit; the rest of the gap carries the proof to the limits below
PRECISION_OF_GAP = 0.05  # the least gain that is worth another linear program
NAMED_PRECISION_OF_GAP = 0.01  # the same for a plan that gets a name
INTEGER_AIM_OF_GAP = 0.9  # HiGHS aims inside the gap, so that rounding cannot undo the proof
EXACT_SITES = 30  # beyond the plan's own; so few are cheap to settle exactly
RESTARTS = 40  # of the exchanges, from variations of a plan that gets a name
RESTART_MOVES = 3  # stations that each variation moves
RESTART_TRIPS = 3_000_000  # that all restarts together may look at in one exchange each
ROUGH_GAPS = 0.16, 0.04  # proved first, so that a run that is cut short has a gap to show
ROUGH_GAP_FACTOR = 3  # a rough gap is worth a sweep if it is so many times the one asked for
IN_PLACE_SECONDS = 1.0  # that Cancel may wait for HiGHS; a longer program goes to a child process

# The least worst.

COVERING_SWAPS = 60  # exchanges before a radius is given up, at first
COVERING_SWAPS_A_STATION = 20  # and so many more for each new station
COVERING_EFFORT_FACTOR = 5  # times as many exchanges in each further round
COVERING_BLOCK = 384  # sites that are compared at once
BISECTION_END = 0.01  # of the worst; from there the radius falls plan by plan
EASY_COVERING_ROWS = 100  # with so few buildings the integer program is quick
MOST_COVERING_ENTRIES = 3_000_000  # buildings times sites; a larger one was never seen to end
FLOOR_HALVINGS = 6  # radii at which prices are sought for a bound
FLOOR_FIRST_RADIUS = 0.9  # of the worst; smaller radii are refuted too easily to tell much
FLOOR_PENALTIES = 0.3, 3.0  # on a site that collects too much; the soft one leads the way
FLOOR_ITERATIONS = 60  # of L-BFGS, for each penalty
FLOOR_ROWS_A_STATION = 6  # far buildings that join the bound's linear program at once
FLOOR_SHORTFALL = 0.02  # of a station; a building that lacks less is not worth a row there
FLOOR_PRECISION = 0.003  # of the worst: how closely that program's radius is found

# The cover and ontime plans.

COVER_ROUNDS = 3  # of moves to better sites nearby
COVER_RINGS = 1 / 2, 1 / 8  # of the radius of a station's area: where those sites are tried
COVER_AREA = 0.25  # a station's area is where it gains this share of its greatest gain
PENALTY_FACTOR = 12  # times as much is charged for a missed building in each further round
PENALTY_ROUNDS = 5  # after so many the penalties would drown the trips in rounding

# Many stations, for which the buildings are aggregated into cells.

AGGREGATE_FROM = 14  # new stations; from there on linear programs are too slow
LEAST_CELLS = 4000
CELLS_A_STATION = 80  # then the bounds lose about half a percent
AGGREGATE_GAPS = 0.16, 0.08, 0.04, 0.03, 0.025, 0.02  # close, since one will be the last
SITE_SWEEPS = 2  # of those gaps, for which every road vertex is priced in any case
AGGREGATE_SWEEPS = 3  # for one of those gaps, since the plans differ by chance
AGGREGATE_PRECISION = 0.0009  # of a total: the cells do for this, which is for a gap of about 2%
AGGREGATE_LEEWAY = 0.5  # of the gap: how far over a limit the plan that proves it is sought
OFFER_RADIUS = 1.3  # times a cell's trip from its second station; further sites are left out
ASCENT_ROUNDS = 12  # the most updates of the fractions of a station, at one limit
ASCENT_PROGRESS = 5e-4  # of the bound; a round that gains less is the last
ASCENT_ITERATIONS = 25  # of L-BFGS in one round
ASCENT_MEMORY = 5  # gradients that L-BFGS keeps
ASCENT_PENALTY = 0.1  # of the total for each station: the cost of changing a fraction
CELL_PRICE_STEP = 0.3  # of the mean trip: how far a cell's price may rise in one round
FAR_PRICE_STEP = 0.007  # of the total for each station: how far a far building's is apt to move
FAR_ROW_UNDER = 0.9  # stations within the limit; a building with less gets a row
FAR_ROW_IDLE = 2.0  # stations within the limit; a row with more is left out of a round
SEARCH_SITES_A_STATION = 30  # of those that score best, among which plans are sought
SEARCH_ENTRIES = 10_000_000  # cells times sites; with hundreds of stations this leaves fewer sites
SEARCH_CELLS_A_STATION = 40  # the fewest to which the cells are merged for that search
SEARCH_STARTS = 5  # the best plan so far, and then plans that are rounded from the fractions
SEARCH_DESCENTS = 40  # from each start, with the penalties changed between them
SEARCH_PROGRESS = 0.002  # of the total or the worst: a plan that gains less is not measured
FIRST_PENALTY = 0.01  # of the total for each station: the least for missing a far building
PENALTY_RISE = 1.5  # times as much, after a descent that missed the building
PENALTY_FALL = 0.5  # times as much for all, after one that missed none
PENALTY_RAMP = 0.05  # of the limit: a trip that is less far over it pays part of the penalty
PENALTY_STEP = 0.1  # the part that is paid just over the limit
