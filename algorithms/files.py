"""Writing a file so that a failure leaves the earlier one as it was."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

from .messages import CentdianError, tr


def write_text(path: Path, text: str) -> None:
    try:
        with TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_text(text, encoding="utf-8")
            draft.replace(path)
    except OSError as error:
        text = tr("Cannot write “{path}”: {why}. Choose another place.")
        raise CentdianError(text.format(path=path, why=error.strerror)) from None
