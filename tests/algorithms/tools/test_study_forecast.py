"""A forecast is what was measured plus the modelled change, and is held to what then happens."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import t as student
from support import dispatch, town
from support.data import ROOT
from support.dispatch import SPREAD, true_times
from support.town import EVERYWHERE, HOMES, first_page, log, node, quarters, rows, study

import centdian
from centdian.algorithms.solvers.scatter import SHARES, Skewed, chance, expected_p90, ratios_at
from centdian.algorithms.solvers.weights import Weights

TWO = {"E1": (3, 3), "E2": (9, 4)}
MOVED = {**HOMES, "E3": (10, 10)}


def truth(homes, nodes=EVERYWHERE, limit=240):
    """The long-run share in time and the mean travel, in each quarter and in the town."""
    typical = true_times()[[node(*each) for each in homes.values()]].min(axis=0)[nodes]
    factor = np.exp(SPREAD * student.ppf((np.arange(2000) + 0.5) / 2000, 4)).mean()
    table = pd.DataFrame(
        {"share": student.cdf(np.log(limit / typical) / SPREAD, 4), "mean": factor * typical}
    )
    return pd.concat(
        [table.groupby(town.quarter_of(nodes)).mean(), table.mean().to_frame("town").T]
    )


def proposing(runs, homes, proposal, **options):
    return study(runs, homes, proposal=town.stations(proposal), districts=quarters(), **options)


@pytest.mark.parametrize(("homes", "proposal"), [(TWO, HOMES), (HOMES, TWO), (HOMES, MOVED)])
def test_a_proposals_forecast_comes_true_and_the_districts_add_up(homes, proposal):
    result = proposing(log(3000, 1, homes), homes, proposal)
    assert result.options.option.tolist() == ["today", "proposal"]
    today = rows(result)
    found = rows(result, "proposal")
    true = truth(proposal).loc[found.index]
    assert_allclose(found.share, true.share, atol=0.04)
    assert_allclose(found["mean"], true["mean"], rtol=0.06)
    for name in ("mean", "share"):
        assert_allclose(found[name], today[name] + found[f"d_{name}"])
        assert np.average(found[name][:-1], weights=found.calls[:-1]) == pytest.approx(
            found[name].town
        )
        assert (found[f"{name}_lo"] < found[name]).all()
        assert (found[name] < found[f"{name}_hi"]).all()
    assert pytest.approx(0, abs=3) == found.d_mean.SW


@pytest.mark.slow
def test_about_nine_ranges_in_ten_hold_the_truth():
    held = []
    for seed in range(24):
        homes, proposal = [(TWO, HOMES), (HOMES, TWO), (HOMES, MOVED)][seed % 3]
        result = proposing(log([250, 1000][seed % 2], seed, homes), homes, proposal)
        for option, stations in [("today", homes), ("proposal", proposal)]:
            found = rows(result, option)
            true = truth(stations).loc[found.index]
            held.append([true[n].between(found[f"{n}_lo"], found[f"{n}_hi"]).mean() for n in true])
    by_option = np.reshape(held, (-1, 2, 2)).mean(axis=0)
    assert ((by_option > 0.83) & (by_option < 0.98)).all()


def test_an_option_that_fixes_a_district_can_show_it():
    """The north-east is far, and slow roads that the layer does not show lead there."""
    runs = log(2500, 2, TWO)
    is_far = town.quarter_of(runs.node.to_numpy()) == "NE"
    runs = town.as_runs(runs.assign(travel=runs.travel + 70 * is_far))
    proposal = {**TWO, "E3": (8, 8), "E4": (12, 8), "E5": (8, 12), "E6": (11, 11)}
    result = proposing(runs, TWO, proposal)
    assert rows(result).share.NE < 0.4
    assert pytest.approx(truth(proposal).share.NE, abs=0.05) == rows(result, "proposal").share.NE
    assert result.forecast[["share", "share_lo", "share_hi"]].stack().between(0, 1).all()


def test_a_district_with_few_calls_is_drawn_towards_the_model_and_one_with_none_has_its_level():
    """The three calls in the north-east were all unlucky."""
    quarter = town.quarter_of(EVERYWHERE)
    few = log(3, 1, TWO, EVERYWHERE[quarter == "NE"]).assign(travel=900)
    runs = town.as_runs(log(800, 0, TWO, EVERYWHERE[np.isin(quarter, ["SW", "SE"])]), few)
    proposal = {**TWO, "E3": (10, 10)}
    result = proposing(runs, TWO, proposal)
    today = rows(result)
    assert pytest.approx((0, 900)) == (today.share.NE, today["mean"].NE)
    assert rows(result, "proposal")["mean"].NE < 300
    assert (today.calls.NW, today.basis.NW) == (0, "model")
    assert pytest.approx(truth(TWO).share.NW, abs=0.06) == today.share.NW


def test_a_verdict_whose_range_holds_the_goal_is_too_close_to_call():
    runs = log(400)
    share = round(100 * town.in_time(runs))
    for target, met, words in [
        (share, None, "too close to call"),
        (share - 9, 1, "is met"),
        (share + 6, 0, "not met"),
    ]:
        result = study(runs, target=target)
        assert rows(result).met.fillna(-1).town == (-1 if met is None else met)
        assert words in result.summary.splitlines()[-1]


def test_an_edited_sites_layer_is_several_proposals():
    runs = log(600, turnouts={"E2": 100}, busy=1500)
    first = study(runs, stations=town.stations(), add=1, clock="dispatch", standard=300)
    again = study(runs, proposal=first.sites.to_crs(4326), clock="dispatch", standard=300)
    keys = first.options.option.tolist()[1:]
    assert again.options.option.tolist()[1:] == ["add 1", "proposal move 1", "proposal close 1"]
    for old, new in zip(keys, again.options.option[1:]):
        assert_allclose(
            rows(again, new)[["mean", "share"]], rows(first, old)[["mean", "share"]], 1e-5
        )


def test_a_proposal_keeps_todays_crews_but_for_what_it_changes():
    stations = town.stations(out=[60, 200, 90], n=[1, 2, 1], stay=1)
    proposal = town.at(
        [node(9, 4), node(3, 3), node(11, 11)], name=["x", "y", "Hill <top>"], out=[None, 40, None]
    )
    fields = {"turnout_field": "out", "engines": "n", "fixed": "stay", "clock": "dispatch"}
    result = study(stations=stations, proposal=proposal, **fields)
    sites = result.sites[result.sites.option == "proposal"]
    assert sites[["name", "status", "turnout"]].to_numpy().tolist() == [
        ["Station 1", "kept", 40],
        ["Station 2", "kept", 200],
        ["Station 3", "closed", 90],
        ["Hill <top>", "new", 80],
    ]
    assert "closes Station 3, and opens Hill <top>" in first_page(result)
    assert "Hill <top>" not in result.report
    assert town.chapters(result) == ["Today", "The proposal"]
    assert "The districts that change most" in result.report


def test_a_proposal_that_is_not_whole_is_said():
    with pytest.warns(centdian.CentdianWarning, match="keeps none of today's stations"):
        study(proposal=town.at([node(11, 11)]))
    with pytest.raises(centdian.CentdianError, match="“option” is empty in feature 1"):
        study(proposal=town.stations(option=["a", None, "b"]))
    with pytest.raises(centdian.CentdianError, match="every station is closed"):
        study(proposal=town.stations(status="closed"))


def skewed_runs(count, seed):
    """One run in six is held up, by a third or more."""
    runs = dispatch.runs(count, seed, days=20)
    rng = np.random.default_rng(seed)
    return runs.assign(
        travel=runs.travel * np.where(rng.random(count) < 1 / 6, rng.uniform(1.3, 3, count), 1)
    )


def test_a_logs_own_scatter_is_kept_where_it_tells_unseen_days_better():
    alike = {"roads": dispatch.roads(), "stations": dispatch.stations(), "class_": "kind"}
    assert centdian.calibrate(dispatch.runs(3000), **alike).output.quantiles.isna().all()
    roads = centdian.calibrate(skewed_runs(4000, 0), **alike).output
    assert set(roads.centdian) == {3}
    unseen = skewed_runs(20_000, 1).query("unit == 'E01'")
    by_road = {"stations": dispatch.stations()[:1], "metric": "road", "cost": "seconds"}

    def expected(roads):
        return centdian.coverage(
            unseen[["geometry"]], roads=roads, standard=330, **by_road
        ).summary_

    real = (unseen.travel <= 330).mean()
    assert expected(roads).ontime[0] == pytest.approx(real, abs=0.012)
    assert expected(roads).p90_exp[0] == pytest.approx(unseen.travel.quantile(0.9), rel=0.04)
    assert expected(roads.assign(quantiles=None)).ontime[0] > real + 0.015
    assert set(centdian.prepareroads(roads).output.quantiles) == set(roads.quantiles)
    assert centdian.prepareroads(roads, spread=0.2).output.quantiles.isna().all()
    with pytest.raises(centdian.CentdianError, match="must be 8 rising numbers"):
        expected(roads.assign(quantiles="[1 2 3]"))


def test_a_skewed_scatter_passes_through_its_quantiles():
    ratios = np.exp(np.random.default_rng(0).gumbel(0, 0.3, 50_000))
    spread = Skewed.of(0.25, ratios)
    assert_allclose(ratios_at(np.array(SHARES), spread), np.quantile(ratios, SHARES), rtol=5e-3)
    assert_allclose(
        chance(np.full(8, 100.0), 100 * np.quantile(ratios, SHARES), spread), SHARES, atol=4e-3
    )
    travel = np.array([50.0, 120, 300])
    p90 = expected_p90(travel, 60, Weights.of(None, 3), spread, 200)
    assert chance(travel, p90 - 60, spread).mean() == pytest.approx(0.9, abs=1e-5)


def test_prepared_roads_of_version_2_give_what_they_gave():
    """The file and the figures are those of release 1.2.0."""

    roads = gpd.read_file(ROOT / "tests" / "support" / "prepared_v2.gpkg")
    found = centdian.coverage(
        town.at(EVERYWHERE), stations=town.stations(), roads=roads, metric=2, cost=1
    )
    assert set(roads.centdian) == {2}
    assert_allclose(
        found.summary_[["mean", "ontime", "p90_exp"]].iloc[0],
        [147.042147, 0.899163, 240.473099],
        1e-6,
    )
