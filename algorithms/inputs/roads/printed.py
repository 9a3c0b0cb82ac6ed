"""Lists and records that were stored as text: as JSON, or as Python and numpy print them.

pandas saves a nested column in the printed form. The text is taken apart, and never evaluated.
"""

from __future__ import annotations

import json
import re
from typing import Any

_PART = re.compile(
    r"""[\s,:]*(?:
        (?P<text>'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")
        | (?P<keyword>(?:dtype|shape)=(?:\w+|'[^']*'|\([\d, ]*\)))
        | (?P<wrapper>(?:array|Decimal|np\.(?:float\d+|u?int\d+|str_))\()
        | (?P<opening>[\[{(])
        | (?P<closing>[\]})])
        | (?P<bare>[\w./+-]+)(?!\()
        | (?P<other>[^\s,:])
    )""",
    re.VERBOSE,
)
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_CONSTANTS = {"none": None, "null": None, "nan": None, "true": True, "false": False}
_DEEPEST = 20  # brackets within one another; Overture's rules have about six


def parsed(text: str) -> Any:
    """The value that the text shows, or None if it is empty. Raises ValueError if it shows none.

    >>> parsed("[{'between': array([0. , 0.5])}\\n {'mode': array(['car'], dtype=object)}]")
    [{'between': [0.0, 0.5]}, {'mode': ['car']}]
    """
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        pass
    items: list[Any] = []
    outer: list[tuple[str, list[Any]]] = []
    for found in _PART.finditer(text):
        kind = found.lastgroup or ""
        part = found[kind]
        if kind == "text":
            items.append(_unquoted(part))
        elif kind == "bare":
            items.append(_bare(part))
        elif kind in ("opening", "wrapper") and len(outer) < _DEEPEST:
            outer.append((part, items))
            items = []
        elif kind == "closing" and outer and part == _CLOSING[outer[-1][0][-1]]:
            opening, around = outer.pop()
            around.append(_closed(opening, items))
            items = around
        elif kind != "keyword":
            raise ValueError(part)
    if outer or len(items) > 1:
        raise ValueError(text)
    return items[0] if items else None


def _unquoted(part: str) -> str:
    if "\\" not in part:
        return part[1:-1]
    return re.sub(r"\\(x[\da-f]{2}|u[\da-f]{4}|.)", _escaped, part[1:-1])


def _escaped(found: re.Match[str]) -> str:
    code = found[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else {"n": "\n", "t": "\t"}.get(code, code)


def unescaped(text: str) -> str:
    r"""What stands between the quotes of a value in hstore or JSON, without its escapes.

    >>> print(unescaped(r"6'6\""))
    6'6"
    """
    return _unquoted(f'"{text}"')


def _bare(part: str) -> Any:
    """The number, truth value or NULL that a word without quotes stands for, or else the word."""
    if part == "...":  # numpy leaves out the middle of a long array
        raise ValueError(part)
    try:
        return _CONSTANTS[part.lower()] if part.lower() in _CONSTANTS else int(part)
    except ValueError:
        try:
            return float(part)
        except ValueError:
            return part


def _closed(opening: str, items: list[Any]) -> Any:
    """The record, list or wrapped value that these items make."""
    if opening in ("[", "("):
        return items
    if opening != "{":
        (value,) = items
        return value
    if len(items) % 2 or not all(isinstance(key, str) for key in items[::2]):
        raise ValueError(items)
    return dict(zip(items[::2], items[1::2]))
