"""Labels that a table spells otherwise than the orders do."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from duecourse.formats.mapping.changeovers import ANY
from duecourse.formats.tables.labels import label_key
from duecourse.formats.words.vocabulary import plain

_CODE_AND_NAME = re.compile(r"\[?(\S*\d\S*?)\]?:? +(?:- +)?(.+)|(.+?) +\((\S+)\)")


def respellings(theirs: Collection[str], ours: Iterable[str]) -> dict[str, str]:
    """For labels of a table that no order has, the one label of the orders that is plainly meant.

    They differ in punctuation. Or, if no label is shared, one has both a code and a name.
    """
    our_labels = {label_key(text): text for text in ours if text}
    their_keys = set(map(label_key, theirs))
    strange = [text for text in theirs if label_key(text) not in our_labels and ANY not in text]
    missing = [text for key, text in our_labels.items() if key not in their_keys]
    if not strange or not missing:
        return {}
    none_shared = len(missing) == len(our_labels)
    whole = _index(missing, in_parts=False)
    parts = _index(missing, in_parts=True) if none_shared else {}
    meant: dict[str, list[str]] = defaultdict(list)
    for text in strange:
        found = {*whole.get(_letters(text), ()), *parts.get(_letters(text), ())}
        if none_shared:
            found |= {label for part in _parts(text) for label in whole.get(part, ())}
        if len(found) == 1:
            meant[found.pop()].append(text)
    return {
        text: label
        for label, texts in meant.items()
        if len(set(map(label_key, texts))) == 1
        for text in texts
    }


def _index(labels: list[str], in_parts: bool) -> dict[str, list[str]]:
    index = defaultdict(list)
    for label in labels:
        for key in _parts(label) if in_parts else [_letters(label)]:
            index[key].append(label)
    return index


def _parts(label: str) -> list[str]:
    match = _CODE_AND_NAME.fullmatch(label[:200])
    return [_letters(part) for part in match.groups() if part] if match else []


def _letters(label: str) -> str:
    """Between digits and at either end a mark has a meaning, as in 1-10, 11-0 and A-."""
    return re.sub(r"(?<=[^\W\d])[-_. ]+(?=\w)|(?<=\d)[-_. ]+(?=[^\W\d])", "", plain(label))
