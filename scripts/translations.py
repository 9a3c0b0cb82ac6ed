"""Write the plugin's texts into a file for Qt Linguist: `translations.py i18n/centdian_fi.ts`.

A file that exists is updated, and keeps its translations.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("algorithms", "plugin")
# Qt's extractor files a `tr` that is no method under the first context. The plugin asks for the
# second, as all plugins share one list of translators.
EXTRACTOR_CONTEXT = b"<name>@default</name>"
PLUGIN_CONTEXT = b"<name>Centdian</name>"


def extract(target: Path) -> None:
    """Make or update `target`, whose name ends in the language's code, with pylupdate5."""
    files = sorted(str(path) for folder in SOURCES for path in (ROOT / folder).rglob("*.py"))
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        before = target.read_bytes()
    else:
        # The language says how many plural forms there are.
        language = target.stem.partition("_")[2]
        before = f'<!DOCTYPE TS><TS version="2.0" language="{language}"></TS>'.encode()
    target.write_bytes(before.replace(PLUGIN_CONTEXT, EXTRACTOR_CONTEXT))
    try:
        subprocess.run(["pylupdate5", *files, "-ts", str(target)], check=True)
    finally:
        target.write_bytes(target.read_bytes().replace(EXTRACTOR_CONTEXT, PLUGIN_CONTEXT))


if __name__ == "__main__":
    extract(Path(sys.argv[1]))
