import re
import sys
from html.parser import HTMLParser
from io import BytesIO

import numpy as np
from matplotlib.figure import Figure
from shapely.geometry import Point
from support.frames import ORIGIN, UTM, points, shapes, village
from support.warned import FAR, expecting

import centdian
from centdian.algorithms.results.report import canvas
from centdian.algorithms.units import Cost, Units

NASTY = "<b>A&B</b> $x^{ $title"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@expecting("No site has its worst")
def test_the_report_holds_the_finding_and_nothing_from_outside(tmp_path):
    xy = village(size=3000) + ORIGIN
    lake = shapes([Point(ORIGIN + 900).buffer(200)], UTM)
    options = {"outliers": 2, "max_worst": 1, "excluded": lake, "report": tmp_path / "r.html"}
    result = centdian.tradeoff(points(xy, UTM), **options)
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    text = " ".join(page.texts)
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"]
    for words in ["The balanced site has", "1.5 miles (2,414 m)", "only approximates roads"]:
        assert words in text
    for words in ["UTM zone 33N", "smallest possible limit", "Left out of the worst distance"]:
        assert words in text
    median = result.sites.iloc[0]
    distances = np.abs(xy - [median.x, median.y]).sum(axis=1)
    row = f"median {median['mean']:,.0f} m {median.p90:,.0f} m {median.worst:,.0f} m"
    assert f"{row} {(distances <= 2414).mean():.1%}" in text
    assert f"median {np.abs(distances - median.worst).argmin()} {median.worst:,.0f} m" in text
    assert "matplotlib.pyplot" not in sys.modules


@expecting("is NULL or empty")
def test_users_text_stays_text():
    frame = points(village() + ORIGIN, UTM, **{NASTY: [NASTY, None] * 30, "w": [None, *[1] * 59]})
    frame.attrs["name"] = NASTY
    result = centdian.tradeoff(frame, "w", district=NASTY)
    page = Page(result.report)
    assert "b" not in page.tags
    assert page.tags.count("img") == 2
    assert {"Overview", NASTY, f"District {NASTY}", "District NULL"} <= set(page.texts)
    assert any(re.match(f"Layer “{re.escape(NASTY)}”", text) for text in page.texts)
    result.plot().savefig(BytesIO())


@expecting(FAR)
def test_every_tool_plots():
    town, line = (
        points(village() + ORIGIN, UTM),
        shapes(["LINESTRING(0 0, 900 900)"], UTM).translate(*ORIGIN),
    )
    for result in [
        centdian.tradeoff(town[:1]),
        centdian.straighttradeoff(town),
        centdian.corridortradeoff(town, line=line),
        centdian.roadtradeoff(town, roads=line),
        centdian.scoresites(town, candidates=town[:5]),
        centdian.coverage(town, stations=town[:1]),
    ]:
        figure = result.plot()
        figure.savefig(BytesIO())
        assert [axes.has_data() for axes in figure.axes] == [True, True]


def test_an_axis_of_time_reads_in_minutes_and_seconds():
    axis = Figure().subplots().xaxis
    canvas.scale(axis, Units(Cost.SECONDS))
    labels = axis.get_major_formatter().format_ticks(np.array([-5, 0, 65.5, 270]))
    assert labels == ["-0:05", "0:00", "1:05.5", "4:30"]
