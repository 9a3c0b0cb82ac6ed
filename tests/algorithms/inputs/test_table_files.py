"""A table of rules, given to Python as the path of a file."""

import gzip

import pytest

import centdian
from centdian.algorithms.api.frames import sources_of
from centdian.algorithms.declared.study import RULES
from centdian.algorithms.declared.tool import Tool
from centdian.algorithms.messages import Feedback

TEXT = 'name,clock,seconds\n"Süd, first",call,570\ntravel,travel,240\n'
COLUMNS = {"name": ["Süd, first", "travel"], "clock": ["call", "travel"], "seconds": ["570", "240"]}


class OnlyRules(Tool):
    INPUTS = (RULES,)


def read(path, content):
    path.write_bytes(content)
    feedback = Feedback()
    source = sources_of(OnlyRules, {"RULES": path}, feedback)[1]["RULES"]
    assert source.name == path.stem
    return {name: values.tolist() for name, values in source.columns.items()}, feedback.warnings


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plain.csv", TEXT.encode()),
        ("marked.csv", TEXT.replace("\n", "\r\n").encode("utf-8-sig")),
        ("wide.txt", TEXT.encode("utf-16")),
        ("titled.csv", f"Our standard\n\n{TEXT}".encode()),
        ("european.csv", TEXT.replace(",", ";").replace("; ", ", ").encode()),
        ("packed.gz", gzip.compress(TEXT.encode(), mtime=0)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_each_way_of_saving_it_gives_the_same_table(tmp_path, name, content):
    assert read(tmp_path / name, content) == (COLUMNS, [])


def test_a_guessed_encoding_is_named(tmp_path):
    columns, (warning,) = read(tmp_path / "ours.csv", TEXT.encode("cp1252"))
    assert columns == COLUMNS
    assert warning.startswith("Layer “ours”: the file is not in UTF-8")


def test_one_column_is_enough(tmp_path):
    assert read(tmp_path / "ours.csv", b"Seconds\n240\n")[0] == {"Seconds": ["240"]}


def test_a_file_that_is_missing_or_empty_is_refused(tmp_path):
    with pytest.raises(centdian.CentdianError, match="There is no file"):
        sources_of(OnlyRules, {"RULES": tmp_path / "ours.csv"})
    with pytest.raises(centdian.CentdianError, match="is empty"):
        read(tmp_path / "ours.csv", b"")
