"""The table of rules: what is refused or warned of, and the files that are shipped."""

import pandas as pd
import pytest
from shapely.geometry import box
from support import town
from support.data import ROOT
from support.frames import read, shapes
from support.town import first_page, study
from support.warned import LOOSE_ROADS, expecting

import centdian
from centdian.algorithms.inputs.study.rules import Rule

RULE_FILES = sorted((ROOT / "resources" / "rules").glob("*.csv"))


@pytest.mark.parametrize(
    ("field", "value", "why"),
    [
        ("seconds", None, "is empty. It must be the limit"),
        ("seconds", "6:00", "is “6:00”"),
        ("clock", "alarm", "travel, dispatch or call"),
        ("share", 0.9, "a percent, such as 90"),
        ("share", 120, "a percent"),
        ("engines", 1.5, "a whole number"),
        ("people", 16, "That takes STAFF"),
        ("zone", "Harbour", "No district has that zone .* station 1"),
    ],
)
def test_a_wrong_table_gets_an_error_that_names_the_row_and_the_field(field, value, why):
    table = pd.DataFrame(
        [{"name": "a", "seconds": 240}, {"name": "b", "seconds": 240, field: value}]
    )
    with pytest.raises(centdian.CentdianError, match=f"in row 2, “{field}” .*{why}"):
        study(rules=table)


def test_a_table_without_seconds_is_refused_and_a_standard_beside_one_is_said():
    with pytest.raises(
        centdian.CentdianError, match="needs at least one row, and the field “seconds”"
    ):
        study(rules=pd.DataFrame({"limit": [240]}))
    with pytest.warns(centdian.CentdianWarning, match="So STANDARD is not used"):
        study(rules=pd.DataFrame({"Seconds": ["300"], "SHARE": ["90%"]}), standard=200)


def test_a_misspelt_field_of_the_rules_is_said(tmp_path):
    (tmp_path / "rules.csv").write_text("seconds;Shares;note\n240;90;ours\n")
    with pytest.warns(centdian.CentdianWarning, match="“Shares” is not read.* “share”") as said:
        study(rules=tmp_path / "rules.csv")
    assert len(said) == 1


def test_a_rule_that_the_town_has_too_few_engines_for_names_no_district_or_time():
    result = study(rules=pd.DataFrame({"seconds": [300], "engines": [6]}), planned=town.at([0]))
    assert result.summary.endswith("Today's stations together have too few engines or people.")
    assert "worst" not in result.summary
    assert "mean would be" not in result.summary


def test_a_rule_says_what_it_asks():
    assert Rule("", 1, 480, None, engines=2).demand == (
        "Second engine within 8 min of the dispatch, on average"
    )


@expecting(*LOOSE_ROADS)
@pytest.mark.parametrize("path", RULE_FILES, ids=lambda path: path.stem)
def test_each_shipped_file_of_rules_runs_on_kotka(path):
    homes = read("kotka")[::8]
    left, bottom, right, top = homes.total_bounds
    halves = [
        box(left, bottom, (left + right) / 2, top),
        box((left + right) / 2, bottom, right, top),
    ]
    result = centdian.study(
        homes,
        roads=read("kotka", "roads"),
        stations=homes.iloc[[20, 200]].assign(crew=[9, 8], stay=1),
        districts=shapes(halves, homes.crs, kind=["urban", "rural"]),
        rules=path, zone="kind", staff="crew", fixed="stay", add=1,
    )  # fmt: skip
    names = pd.read_csv(path).query("zone != 'suburban'").name
    assert result.forecast.rule.unique().tolist() == names.tolist()
    assert result.forecast.share.between(0, 1).all()
    assert all("as usually quoted" in name and name in first_page(result) for name in names)
