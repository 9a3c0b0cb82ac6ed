"""Build the plugin's ZIP: `package.py FOLDER` prints the path of what it made."""

from __future__ import annotations

import sys
from configparser import ConfigParser
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

ROOT = Path(__file__).resolve().parents[1]
CONTENTS = [
    "__init__.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "algorithms/**/*.py",
    "plugin/**/*.py",
    "docs/*.md",
    "docs/*.png",
    "i18n/*.qm",
    "resources/made_up_*",
    "resources/rules/*.csv",
    *(f"resources/**/*.{kind}" for kind in ("gpkg", "html", "md", "model3", "pbf", "qml", "svg")),
]
PUBLISHER_KEYS = "email", "repository", "tracker", "homepage"


def build(folder: Path) -> Path:
    metadata = ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    general = metadata["general"]
    empty = [key for key in PUBLISHER_KEYS if not general[key]]
    if empty:
        note = f"Before publishing, fill in metadata.txt: {', '.join(empty)} (docs/publishing.md)."
        print(note, file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"centdian-{general['version']}.zip"
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for file in sorted(file for pattern in CONTENTS for file in ROOT.glob(pattern)):
            archive.write(file, Path("centdian", file.relative_to(ROOT)))
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1])))
