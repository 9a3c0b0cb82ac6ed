"""What a run says: errors, warnings, progress, and the one place where text is translated."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

Progress = Callable[[float], None]
"""Takes the share of the work that is done. It raises to cancel the work."""

Translator = Callable[[str, Any, int], str]
"""Takes a text, its singular and a count (-1 for none), as Qt's `translate` does.

The singular comes as UTF-8 bytes, since PyQt refuses a string there unless it is ASCII.
"""

_LARGEST_QT_COUNT = 2**31 - 1

_translators: list[Translator] = [lambda text, _singular, _count: text]


class CentdianError(ValueError):
    """The input cannot be solved. The message says what is wrong, where, and what to do."""


class CentdianWarning(UserWarning):
    """The run went on, but something in the input deserves a look."""


class Feedback:
    """Collects a run's messages, and passes each to `listener(text, is_warning)`."""

    def __init__(
        self,
        listener: Callable[[str, bool], None] = lambda _text, _is_warning: None,
        progress: Progress = lambda _share: None,
    ) -> None:
        self.log: list[str] = []
        self.warnings: list[str] = []
        self.progress = progress
        self._listener = listener

    def info(self, text: str) -> None:
        self.log.append(text)
        self._listener(text, False)

    def warn(self, text: str) -> None:
        self.log.append(text)
        self.warnings.append(text)
        self._listener(text, True)

    def stage(self, start: float, end: float, prefix: str = "") -> Feedback:
        """Feedback for a step that fills the progress bar from `start` to `end`."""
        return Feedback(
            lambda text, is_warning: (self.warn if is_warning else self.info)(prefix + text),
            lambda share: self.progress(start + share * (end - start)),
        )

    def without_repeats(self) -> Feedback:
        """Feedback that says each text once and never moves the bar back.

        It serves several steps that read the same layers.
        """
        said: set[str] = set()
        done = [0.0]

        def listener(text: str, is_warning: bool) -> None:
            if text not in said:
                said.add(text)
                (self.warn if is_warning else self.info)(text)

        def progress(share: float) -> None:
            done[0] = max(done[0], share)
            self.progress(done[0])

        return Feedback(listener, progress)


def no_progress(_share: float) -> None:
    """The `Progress` of a caller who does not watch."""


def set_translator(translator: Translator) -> None:
    """Send all text through `translator`. The plugin installs Qt's."""
    _translators[0] = translator


def tr(text: str, singular: str = "", count: int = -1, /, **values: object) -> str:
    """`text` in the user's language, with its fields filled in.

    Users' text is never part of the template. A sentence that depends on a number also has its
    English `singular` and the `count`, which fills the field of that name. Those are the arguments
    of Qt's own `tr`, so a translation may have as many plural forms as its language has.

    >>> [tr("{count:,} calls are late.", "One call is late.", count) for count in (1, 1200)]
    ['One call is late.', '1,200 calls are late.']
    """
    translated = _translators[0](text, singular.encode(), min(int(count), _LARGEST_QT_COUNT))
    if count < 0:
        return translated.format(**values) if values else translated
    is_english_singular = count == 1 and translated == text
    return (singular if is_english_singular else translated).format(count=count, **values)


def listed(items: Sequence[Any] | Any, most: int = 10) -> str:
    """The first few items, and how many more there are.

    >>> listed([4, 8, 15, 16], most=2)
    '4, 8 and 2 more'
    """
    shown = ", ".join(str(item) for item in items[:most])
    if len(items) <= most:
        return shown
    return tr("{shown} and {count:,} more", shown=shown, count=len(items) - most)
