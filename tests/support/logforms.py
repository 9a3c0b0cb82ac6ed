"""One simulated dispatch log, and the forms in which departments publish it."""

import numpy as np
import pandas as pd

TIMES = ["Received", "Dispatched", "En Route", "On Scene", "Cleared"]
PLACE = ["Longitude", "Latitude"]


def clean(calls=150, seed=0):
    """Calls from 8 May to 16 June, a third with two units. A few units are cancelled."""
    random = np.random.default_rng(seed)
    received = np.sort(random.integers(0, 39 * 86_400, calls))
    received[::10] = received[::10] // 86_400 * 86_400 + 86_400 - random.integers(9, 400)
    call = np.repeat(np.arange(calls), 1 + (random.random(calls) < 1 / 3))
    is_second = np.r_[False, np.diff(call) == 0]
    steps = random.lognormal(np.log([50, 70, 220, 1200]), 0.4, (len(call), 4)).astype(int)
    steps[:, 0] = steps[np.arange(len(call)) - is_second, 0]
    seconds = received[call, None] + np.c_[0 * call, steps.cumsum(axis=1)]
    station = (random.integers(4, size=calls)[call] + is_second) % 4 + 1
    log = pd.DataFrame(
        {"Incident": [f"23-{n:04}" for n in call], "Unit": [f"E{n}" for n in station]}
    )
    for name, column in zip(TIMES, seconds.T):
        log[name] = pd.Timestamp("2023-05-08") + pd.to_timedelta(column, unit="s")
    log.loc[is_second & (random.random(len(call)) < 0.3), "On Scene"] = pd.NaT
    log[PLACE] = random.normal([-93.26, 44.97], 0.02, (calls, 2)).round(6)[call]
    return log


def taken(log):
    """The seconds of each step."""
    ends = {"handling": (0, 1), "turnout": (1, 2), "travel": (2, 3), "response": (1, 3)}
    return pd.DataFrame(
        {
            step: (log[TIMES[last]] - log[TIMES[first]]).dt.total_seconds().round(6)
            for step, (first, last) in {**ends, "busy": (1, 4)}.items()
        }
    )


def durations(log, spell, names=("Handling Time", "Turnout Time", "Travel Time", "Time Committed")):
    steps = taken(log).drop(columns="response").set_axis(names, axis=1)
    spelt = {name: steps[name].map(spell, na_action="ignore") for name in names}
    return log.drop(columns=[TIMES[0], *TIMES[2:]]).assign(**spelt)


def seconds(log):
    return durations(log, int)


def hms(seconds):
    return f"{seconds // 3600:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:02.0f}"


def elapsed(log):
    steps = taken(log)[["turnout", "response", "busy"]].set_axis(TIMES[2:], axis=1)
    return log.assign(**{name: steps[name].map(hms, na_action="ignore") for name in steps})


def statuses(log, words=TIMES):
    """The call's receipt has a row of its own, and the rows are in the order of time."""
    rows = log.rename(columns=dict(zip(TIMES, words))).rename_axis("run").reset_index()
    rows = rows.melt(["run", "Incident", "Unit", *PLACE], var_name="Status", value_name="Time")
    rows.loc[rows.Status == words[0], "Unit"] = ""
    rows = rows.dropna().drop_duplicates(["Incident", "Unit", "Status"])
    rows["start"] = rows.groupby("Incident").run.transform("min")
    return rows.sort_values(["start", "Time", "run"]).drop(columns=["run", "start"])


def side_by_side(log, first="{} 1", second="{} 2"):
    own, is_second = ["Unit", *TIMES[1:]], log.Incident.duplicated()
    seconds = log[is_second].set_index("Incident")[own].rename(columns=second.format)
    firsts = log[~is_second].rename(columns={name: first.format(name) for name in own})
    return firsts.join(seconds, on="Incident")


def clocks(log, date="", empty=None):
    """Bare clocks, or clocks after a dummy date, beside the date of the call."""
    spelt = {name: log[name].dt.strftime(f"{date}%H:%M:%S") for name in TIMES}
    if empty:
        spelt = {name: column.fillna(empty) for name, column in spelt.items()}
    return log.assign(Date=log.Received.dt.strftime("%Y-%m-%d"), **spelt)
