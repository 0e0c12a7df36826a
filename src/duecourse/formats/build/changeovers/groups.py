"""Labels that stand for several, and labels that may be one with a slip of the hand."""

import re
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from fnmatch import fnmatchcase
from operator import ge, gt, le, lt

from duecourse.formats.mapping.changeovers import ANY, JOINT
from duecourse.formats.tables.labels import label_key, split_labels

_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]{1,2})?")
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge}
_MOST_COMPARED = 200


def members(label: str, keys: Collection[str]) -> list[str]:
    """Of these keys, those that a label like "PE*", "Red, Blue" or "<1000" stands for."""
    if label == ANY or re.fullmatch(r"[\d,]+", label):  # 1,5 is a size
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
