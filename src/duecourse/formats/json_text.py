"""What the JSON formats share: strict parsing and the version check."""

import json
from collections import Counter
from datetime import datetime
from typing import Any

from duecourse.formats.io.text import Text
from duecourse.model.errors import InputError

VERSIONS = (1, 2, 3)


def recognises(text: Text) -> bool:
    return text.content[:2000].lstrip().startswith("{")


def parse(text: Text) -> dict[str, Any]:
    try:
        document = json.loads(text.content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"this is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{text.name}: this JSON cannot be read: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{text.name}: the JSON must be an object")
    version = document.get("format", 1)
    if version not in VERSIONS:
        raise InputError(
            f"{text.name}: format {version!r} is not known to this release, which reads "
            f"formats 1 to {VERSIONS[-1]}: upgrade duecourse"
        )
    return document


def dump(document: dict[str, Any]) -> str:
    """One key to a line, and one line to each row of a table."""

    def value_text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n    " + ",\n    ".join(map(compact, value)) + "\n  ]"
        return compact(value)

    lines = (f"  {compact(key)}: {value_text(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def compact(value: Any) -> str:
    return json.dumps(value, default=datetime.isoformat, allow_nan=False)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} is given twice")
    return entries
