"""Qt's extractor finds every text, and a translation that is made from its output is used."""

import ast
import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from support.data import ROOT
from support.toolbox import Profile, python_path

pytestmark = pytest.mark.skipif(
    not (shutil.which("pylupdate5") and shutil.which("lrelease")),
    reason="Qt's translation tools are not installed",
)

# Polish has three plural forms: for 1, for 2 to 4 (22 too), and for the rest.
COUNTS = [1, 22, 5]
TRANSLATE = """
import json
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

application, translator = QCoreApplication([]), QTranslator()
assert translator.load("centdian_pl.qm") and application.installTranslator(translator)
import centdian.plugin.provider
from centdian.algorithms import catalog, messages

said = [messages.tr(*call) for call in json.load(open("calls.json"))]
print(json.dumps([said, [tool.TITLE for tool in catalog.TOOLS]]))
"""


def calls_of_tr():
    for folder in ("algorithms", "plugin"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "messages.tr"):
                    yield f"{path.relative_to(ROOT)}:{node.lineno}", node


def extract(path):
    command = [sys.executable, ROOT / "scripts" / "translations.py", path]
    subprocess.run(command, check=True, capture_output=True)
    return ElementTree.parse(path)


def texts_of(message):
    """The text, and the singular if the message is marked as having plural forms."""
    tags = ["source", "comment"] if message.get("numerus") == "yes" else ["source"]
    return tuple(message.findtext(tag) for tag in tags)


def test_the_extractor_finds_the_texts_of_every_call(tmp_path):
    """It cannot see a variable, a call inside an f-string, or a \\u escape."""
    written = {}
    for place, call in calls_of_tr():
        assert len(call.args) in (1, 3), place
        assert all(isinstance(text, ast.Constant) for text in call.args[:2]), place
        written[tuple(text.value for text in call.args[:2])] = place
    found = {texts_of(each) for each in extract(tmp_path / "centdian_pl.ts").iter("message")}
    assert [place for texts, place in written.items() if texts not in found] == []
    assert found == set(written)
    assert len(found) > 1000


def test_every_text_is_translated_in_each_plural_form(archive, tmp_path):
    path = tmp_path / "centdian_pl.ts"
    tree = extract(path)
    calls = []
    expected = []
    for number, message in enumerate(tree.iter("message")):
        texts = texts_of(message)
        translation = message.find("translation")
        translation.clear()
        if len(texts) == 1:
            translation.text = f"tłumaczenie {number}"
            calls.append(texts)
            expected.append(translation.text)
            continue
        for form, count in enumerate(COUNTS):
            ElementTree.SubElement(translation, "numerusform").text = f"{number} {form} {{count}}"
            calls.append([*texts, count])
            expected.append(f"{number} {form} {count}")
    tree.write(path, encoding="utf-8", xml_declaration=True)
    extract(path)  # An update keeps what has been translated.
    subprocess.run(["lrelease", path], check=True, capture_output=True)

    (tmp_path / "calls.json").write_text(json.dumps(calls))
    profile = Profile(tmp_path).install(archive, enable=False)
    printed = profile.call(sys.executable, "-c", TRANSLATE, PYTHONPATH=python_path(profile.plugins))
    said, tool_names = json.loads(printed)
    assert said == expected
    # These are translated as the plugin is imported.
    assert all(name.startswith("tłumaczenie") for name in tool_names)


@pytest.mark.parametrize(
    ("count", "expected"), [(1, "One “call”"), (0, "0 “calls”"), (2**32, "4,294,967,296 “calls”")]
)
def test_without_a_translation_qt_gives_the_english(count, expected):
    from centdian.algorithms.messages import tr

    assert tr("{count:,} “calls”", "One “call”", count) == expected
