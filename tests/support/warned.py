"""Warnings are errors in the tests. These marks name those that a test's data is bound to give."""

import pytest

PLANAR = "taken as planar"
STRAYS = "strays decide"
FAR = "it is far to"
LOOSE_ROADS = "the nearest road cannot be reached", "the main network, where every place"


def expecting(*texts):
    return pytest.mark.filterwarnings(*(f"ignore:.*{t}:centdian.CentdianWarning" for t in texts))
