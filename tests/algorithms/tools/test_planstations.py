"""The tools for several stations, against trying every plan and against the tools for one."""

from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import LineString, Point, box
from support.frames import ORIGIN, UTM, points, read, shapes, village, xy_of
from support.plans import IDLE, check_gap, exact_front
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian

pytestmark = expecting(STRAYS, FAR, IDLE, *LOOSE_ROADS)
WARNING = centdian.CentdianWarning
ERROR = centdian.CentdianError


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def line(length):
    return shapes([f"LINESTRING(0 0, {length} 0)"], UTM).translate(*ORIGIN)


@pytest.mark.parametrize("seed", range(3))
def test_the_front_is_that_of_every_plan(seed):
    rng = np.random.default_rng(seed)
    for _ in range(14):
        homes, old, sites = (
            rng.integers(0, 7, (n, 2)) * 100 for n in rng.integers([2, 0, 3], [25, 5, 8])
        )
        weights = np.r_[1, rng.integers(0, 4, len(homes) - 1)]
        fixed = rng.random(len(old)) < 0.3
        add, close, metric = rng.integers([not len(old), 0, 0], [4, (~fixed).sum() + 1, 2])
        if not len(old) + add - close:
            continue
        costs = np.linalg.norm(np.vstack([old, sites])[:, None] - homes, metric + 1, axis=2)
        trips = np.array(
            [
                costs[list(plan)].min(axis=0)
                for plan in combinations(range(len(costs)), len(old) + add - close)
                if sum(s >= len(old) for s in plan) <= add
                and set(np.flatnonzero(fixed)) <= set(plan)
            ]
        )
        every = np.column_stack([trips.max(axis=1), trips @ weights])
        options = {
            "add": add,
            "close": close,
            "metric": metric,
            "candidates": at(sites),
            "standard": 250,
        }
        options.update({"existing": at(old, stays=fixed), "fixed": "stays"} if len(old) else {})

        found = centdian.planstations(at(homes, w=weights), "w", max_gap=0, **options)
        assert_allclose(found.front[["worst", "total"]], exact_front(every), atol=1e-6)
        assert found.gap == 0
        covered = ((trips <= 250) @ weights).max() / weights.sum()
        assert found.sites.covered[found.sites.role == "cover"].iloc[0] == pytest.approx(covered)
        for step, plan in found.plans.groupby("step"):
            is_open = plan.status != "closed"
            own = np.linalg.norm(xy_of(plan[is_open])[:, None] - ORIGIN - homes, metric + 1, axis=2)
            assert own.min(axis=0) @ weights == pytest.approx(found.front.total[step])
            assert (is_open.sum(), plan.load.sum()) == pytest.approx((len(old) + add - close, 1))
            assert is_open[: len(old)][fixed].all()
        rough = centdian.planstations(at(homes, w=weights), "w", max_gap=15, **options)
        check_gap(rough.front[["worst", "total"]].to_numpy(), rough.gap, 15, every)


@pytest.mark.parametrize(
    "lake", [None, shapes([Point(ORIGIN + 330).buffer(200)], UTM)], ids=["free", "lake"]
)
def test_one_station_has_the_ends_of_the_exact_tools(lake):
    town = at(village(), w=np.arange(60))
    marks = range(0, 1001, 250)
    lines = [LineString([(a, b)[::turn] for a in marks]) for b in marks for turn in (1, -1)]
    roads = shapes(lines, UTM).translate(*ORIGIN)
    cases = [(centdian.tradeoff, 0, {}), (centdian.roadtradeoff, 2, {"roads": roads})]
    for tool, metric, options in cases + [(centdian.straighttradeoff, 1, {})] * (lake is None):
        options = options if lake is None else {**options, "excluded": lake}
        exact = tool(town, "w", **options).sites[["worst", "mean"]]
        found = centdian.planstations(town, "w", add=1, metric=metric, **options).front
        assert_allclose(found[["worst", "mean"]].iloc[[0, -1]], exact.iloc[[0, 2]], rtol=1e-9)


@pytest.mark.parametrize("metric", [0, 1])
def test_buildings_alone_are_enough_and_the_answer_repeats(metric):
    cross = np.array([[0, 0], [-70, 0], [70, 0], [0, -70], [0, 70]])
    town = at(np.vstack([cross + [13, 7], cross + [5011, 903]]))
    found = centdian.planstations(town, metric=metric)
    assert_allclose(found.front[["worst", "mean"]], [[70, 56]], atol=1e-6)
    assert "The proof holds for plans of those sites" in " ".join(found.log)
    first, second = (centdian.planstations(at(village()), add=3, metric=metric) for _ in "12")
    assert first.plans.equals(second.plans)
    assert centdian.planstations(
        at([[3, 4], [3, 4], [9, 4]]), add=3, metric=metric
    ).front.worst.tolist() == [0]


def test_new_stations_keep_to_the_land():
    lots = shapes([box(*(ORIGIN + low), *(ORIGIN + low + 40)) for low in (-300, 500, 900)], UTM)
    found = centdian.planstations(at(village()), allowed=lots, excluded=lots[1:2], metric=1).plans
    assert (found.distance(lots.geometry[0].union(lots.geometry[2])) < 1e-6).all()


def test_the_center_is_exact_over_every_vertex_of_the_roads():
    town = at([[0, 0], [1000, 0], [30_000, 0], [32_000, 0], *[[15_000 + x, 0] for x in range(40)]])
    found = centdian.planstations(town, add=3, metric="road", roads=line(32_000), spacing=10)
    assert found.front.worst.iloc[-1] == pytest.approx(1000)


def test_a_move_in_a_planners_words():
    town = at([[0, 0], [0, 0], [4000, 0], [5200, 0], [5200, 0], [5200, 0]])
    options = {"existing": at([[0, 0], [4000, 0]], n=["HQ", "<b>Company 4 $x^{"]), "name": "n"}
    found = centdian.planstations(town, add=1, close=1, standard=1000, **options)
    assert (
        "Move <b>Company 4 $x^{ by 1.2 km. The worst trip stays at 1,200 m. The mean falls from "
        "600 m to 200 m. The plan reaches 83.3% of the buildings within 1,000 m instead of 50.0%."
    ) in found.summary
    median = found.sites[found.sites.role == "median"]
    assert list(zip(median.status, median.load * 6)) == [("kept", 2), ("closed", 0), ("new", 4)]
    assert list(dict.fromkeys(found.sites.role)) == [
        "median",
        "balanced",
        "center",
        "cover",
        "today",
    ]
    assert "<b>" not in found.report
    assert "Load today" in found.report
    found.plot().savefig(BytesIO())
    stay = centdian.planstations(town[:3], add=1, close=1, **options)
    assert list(stay.plans.status) == ["kept", "kept"]
    assert "Today's stations stay as they are" in stay.summary
    fewer = centdian.planstations(town, add=0, close=1, **options)
    assert "Close HQ. The worst trip rises" in fewer.summary


def test_turnout_changes_the_best_site():
    town = at([[0, 0], [0, 0], [3000, 0]])
    options = {"roads": line(3000), "cost": "seconds"}
    options.update(existing=at([[0, 0]], wait=[180]), default_speed=36)
    planning = {"add": 1, "metric": "road", **options}
    assert centdian.planstations(town, **planning).plans.x.iloc[1] == 503_000
    slow = centdian.planstations(town, turnout=20, turnout_field="wait", **planning)
    assert (slow.plans.x.iloc[1], slow.front.total[0]) == (500_000, pytest.approx(360))
    assert slow.plans.turnout[:2].tolist() == [180, 20]
    one = centdian.roadtradeoff(town, turnout=20, turnout_field="wait", **options).sites
    assert (one.x[0], one.total[0]) == (500_000, pytest.approx(360))
    scored = centdian.scoresites(
        town, candidates=town[2:], metric=2, turnout=20, turnout_field="wait", **options
    )
    assert scored.output["mean"].iloc[0] == pytest.approx(380 / 3)


def test_the_limit_gets_its_plan_or_the_least_that_works():
    town = at([[0, 0]] * 3 + [[1000, 0]])
    options = {"add": 1, "candidates": at([[0, 0], [300, 0], [500, 0]])}
    sites = centdian.planstations(town, max_worst=800, **options).sites
    assert sites.worst[sites.role == "limit"].tolist() == [700]
    with pytest.warns(WARNING, match="smallest possible limit is 500 m.*more stations"):
        assert "limit" not in set(centdian.planstations(town, max_worst=10, **options).sites.role)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"close": 1}, "no EXISTING stations"),
        (
            {"close": 2, "existing": "old", "fixed": "f"},
            "only 1 of the 2 stations may close. Lower it to 1",
        ),
        ({"add": 3, "candidates": "old"}, "ADD is 3, but there are only 2 sites. Lower it to 2"),
        ({"add": 0}, "would have no station"),
        ({"add": 501}, "ADD must be at most 500"),
        ({"fixed": "f"}, "FIXED is a field of EXISTING, which is not given"),
        ({"existing": "old", "fixed": "g"}, "“g” holds “perhaps” in feature 1"),
        ({"turnout": 60}, "turnout is a time, but COST is metres"),
    ],
)
def test_impossible_requests_say_what_would_work(options, cause):
    old = at([[0, 0], [9, 9]], f=["yes", None], g=["0", "perhaps"])
    with pytest.raises(ERROR, match=cause):
        centdian.planstations(
            at(village()), **{k: old if v == "old" else v for k, v in options.items()}
        )


def test_only_the_fixed_stations_are_left():
    old = at([[0, 0], [900, 0]], f=[0, 2])
    found = centdian.planstations(at([[0, 0]]), add=0, close=1, existing=old, fixed="f")
    assert (found.front.worst.tolist(), list(found.plans.status)) == ([900], ["closed", "kept"])


def test_out_of_time_there_is_still_a_plan():
    with pytest.warns(WARNING, match="TIME_LIMIT cut the search short"):
        found = centdian.planstations(at(village(n=300)), add=4, time_limit=0.001)
    assert (found.gap > 1, len(found.plans) % 4) == (True, 0)


def test_stations_needed_and_the_curve_are_those_of_every_plan():
    rng = np.random.default_rng(0)
    for case in range(8):
        homes, old, sites = (rng.integers(0, 9, (n, 2)) * 100 for n in (30, case % 2, 7))
        weights = rng.integers(1, 4, 30)
        standards = rng.choice([200, 400], 30)
        costs = np.abs(np.vstack([old, sites])[:, None] - homes).sum(axis=2)
        best = []
        for count in range(1 - len(old), 5):
            plans = combinations(range(len(old), len(costs)), count)
            trips = np.array([costs[[*range(len(old)), *plan]].min(axis=0) for plan in plans])
            shares = weights / weights.sum()
            best.append(
                [
                    count,
                    ((trips <= standards) @ shares).max(),
                    (trips @ shares).min(),
                    trips.max(axis=1).min(),
                ]
            )
        target = best[2][1] * 100
        found = centdian.stationsneeded(
            at(homes, w=weights, s=standards),
            "w",
            existing=at(old) if len(old) else None,
            candidates=at(sites),
            standard_field="s",
            target=target,
            max_add=4,
        )
        assert_allclose(found.curve.iloc[-len(best) :, :4], best)
        assert found.needed == next(row[0] for row in best if row[1] * 100 >= target)
        assert found.sites.status.tolist() == ["kept"] * len(old) + ["new"] * found.needed
        study = centdian.coverage(at(homes, s=standards), stations=found.sites, standard_field="s")
        assert study.output.covered @ shares == pytest.approx(found.curve.covered[found.needed])
    assert "What each station brings" in found.report
    found.plot().savefig(BytesIO())


def test_a_target_out_of_reach():
    town = at([[0, 0], [5000, 0], [10_000, 0]])
    assert centdian.stationsneeded(town, standard=100, max_add=4).needed == 3
    assert centdian.stationsneeded(town, existing=town, max_add=0).needed == 0
    with pytest.warns(WARNING, match="MAX_ADD is too few"):
        assert centdian.stationsneeded(town, standard=100, max_add=2).needed is None
    with pytest.warns(WARNING, match=r"none of the sites reaches feature 2.*only 66\.6%"):
        assert centdian.stationsneeded(town, candidates=town[:2]).needed is None


@expecting("but it was not chosen as ONEWAY")
def test_lauf_with_four_stations():
    town = read("lauf")
    roads = read("lauf", "roads")
    found = centdian.planstations(town, add=4, metric="road", roads=roads)
    assert (found.front["mean"][0] <= 815, found.front.worst.min() <= 2470, found.gap <= 1) == (
        True,
    ) * 3
    plan = found.sites[found.sites.role == "balanced"]
    whole = centdian.coverage(town, stations=plan, metric="road", roads=roads).summary_
    figures = ["mean", "p90", "worst", "covered"]
    assert_allclose(whole[figures].iloc[0], plan[figures].iloc[0], atol=1e-3)
