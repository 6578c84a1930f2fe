"""The error for bad input, and the suggestions that go in it."""

import difflib
from collections.abc import Iterable

_MOST_LISTED = 12


class InputError(ValueError):
    """Input that cannot be used. The message names the key and the mend."""


def suggestion(word: object, known: Iterable[str], otherwise: str = "") -> str:
    """A sentence that offers the known name nearest to `word`, or else the few there are."""
    names = {name.casefold(): name for name in known}
    folded = str(word).casefold()
    close = difflib.get_close_matches(folded, names, n=1)
    close = close or [name for name in names if len(folded) > 2 and folded in name][:3]
    if close:
        return f"Did you mean {' or '.join(repr(names[name]) for name in close)}?"
    if 0 < len(names) <= _MOST_LISTED or not otherwise:
        return f"Choose from: {', '.join(names.values())}."
    return otherwise


def shown(value: object) -> str:
    """A user's value as a message quotes it: never very long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
