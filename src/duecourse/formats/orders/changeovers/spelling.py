"""Labels that stand for several, and labels that a table spells otherwise than the orders do."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from fnmatch import fnmatchcase
from operator import ge, gt, le, lt

from duecourse.formats.orders.changeovers.table import JOINT
from duecourse.formats.orders.changeovers.wording import ANY, is_any
from duecourse.formats.tables.labels import label_key, split_labels
from duecourse.formats.words.vocabulary import plain

_CODE_AND_NAME = re.compile(r"\[?(\S*\d\S*?)\]?:? +(?:- +)?(.+)|(.+?) +\((\S+)\)")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]{1,2})?")
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge}
_MOST_COMPARED = 200


def members(label: str, keys: Collection[str]) -> list[str]:
    """Of these keys, those that a label like "PE*", "Red, Blue" or "<1000" stands for."""
    if is_any(label) or re.fullmatch(r"[\d,]+", label):  # 1,5 is a size
        return []
    if is_within := _range(label):
        return [key for key in keys if _NUMBER.fullmatch(key) and is_within(_number(key))]
    parts = split_labels(label, set(keys)) if re.search(r"[;,|\n/]", label) else [label]
    wanted = [label_key(part) for part in parts]
    patterns = [re.sub(r"[?[]", r"[\g<0>]", key) for key in wanted if ANY in key]
    matched = (key for pattern in patterns for key in keys if fnmatchcase(key, pattern))
    return [*(key for key in wanted if key in keys and len(wanted) > 1), *matched]


def narrowness(group: str) -> float:
    """From 0 for all labels to under 1: "PE-1*" is narrower than "PE*", and a list than both."""
    parts = group.split(JOINT)
    if ANY in parts:
        return 1 - parts.count(ANY) / len(parts)
    return 0.9 if ANY not in group else 0.5 + min(len(group), 99) / 1000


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


def lookalikes(theirs: Iterable[str], ours: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs that may be one label with a slip of the hand. P-101 and P-102 are not."""
    by_key = {label_key(text): text for text in sorted(theirs)[:_MOST_COMPARED]}
    return [
        (by_key[key], text)
        for text in sorted(ours)[:_MOST_COMPARED]
        for key in get_close_matches(label_key(text), by_key, 1, cutoff=0.74)
        if re.findall(r"\d+", key) == re.findall(r"\d+", label_key(text))
    ]


def garbled(theirs: Iterable[str], ours: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs that differ only where a wrong encoding would spoil them."""

    def by_skeleton(labels: Iterable[str]) -> dict[str, str]:
        skeletons = {re.sub(r"[^ -~]+|\?+", "?", label).lower(): label for label in sorted(labels)}
        return {skeleton: label for skeleton, label in skeletons.items() if "?" in skeleton}

    listed, ordered = by_skeleton(theirs), by_skeleton(ours)
    # Labels in another script have no plain letters, so any two would seem alike.
    return [
        (listed[skeleton], label)
        for skeleton, label in ordered.items()
        if skeleton in listed
        and (skeleton.strip("? ") or _is_western(label) != _is_western(listed[skeleton]))
    ]


def _is_western(label: str) -> bool:
    return label.encode("cp1252", "replace").decode("cp1252") == label.replace("\ufffd", "?")


def _range(label: str) -> Callable[[float], bool] | None:
    text = label.replace(" ", "").replace("\u2264", "<=").replace("\u2265", ">=")
    if bound := re.fullmatch(rf"([<>]=?)({_NUMBER.pattern})", text):
        return lambda value: _COMPARISONS[bound[1]](value, _number(bound[2]))
    if ends := re.fullmatch(rf"({_NUMBER.pattern})(?:[-\u2013]|\.\.)({_NUMBER.pattern})", text):
        return lambda value: _number(ends[1]) <= value <= _number(ends[2])
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))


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
