"""docs/reference.md says what the declarations say."""

import inspect
import re
import subprocess
import sys

import pytest
from support.data import ROOT

import centdian
from centdian.algorithms.catalog import TOOLS
from centdian.algorithms.declared.schema import FIELDS

PAGE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def test_the_page_is_current(tmp_path):
    fresh = tmp_path / "reference.md"
    subprocess.run([sys.executable, ROOT / "scripts" / "reference.py", fresh], check=True)
    assert fresh.read_text(encoding="utf-8") == PAGE, "Run `make reference`."


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.ID)
def test_it_has_a_row_for_every_argument_output_and_field(tool):
    section = PAGE.split(f"\n## {tool.ID}\n")[1].split("\n## ")[0]
    listed = set(re.findall(r"(?m)^\| \**`(\w+)`", section))
    arguments = inspect.signature(getattr(centdian, tool.ID)).parameters
    assert {name.upper().rstrip("_") for name in arguments} - listed == {"GDF"}
    for output in tool.OUTPUTS:
        assert {output.name, *output.fields} <= listed
        assert set(output.fields) <= {*FIELDS, *output.own}  # or else it has no alias
