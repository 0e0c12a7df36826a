"""Algorithms by name. Each is imported only when it is asked for."""

from difflib import get_close_matches
from importlib import import_module
from typing import Any

from duecourse.model.errors import InputError
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.forking import importing

# name: module and attribute, below duecourse.algorithms
_HOMES = {
    "auto": "auto.algorithm:AUTO",
    "exact": "exact:EXACT",
    "edd": "dispatch.rules:EDD",
    "wspt": "dispatch.rules:WSPT",
    "mdd": "dispatch.rules:MDD",
    "atcs": "dispatch.rules:ATCS",
    "acs": "papers.merkle_middendorf:ACS",
    "merkle-middendorf": "papers.merkle_middendorf:MERKLE_MIDDENDORF",
    "anghinolfi-paolucci": "papers.anghinolfi_paolucci:ANGHINOLFI_PAOLUCCI",
    "liao-juan": "papers.liao_juan:LIAO_JUAN",
    "kolahan-atcs": "papers.kolahan:KOLAHAN_ATCS",
    "kolahan-spd": "papers.kolahan:KOLAHAN_SPD",
    "tabu": "tabu:TABU",
    "population": "papers.jafari:POPULATION",
}

NAMES = tuple(_HOMES)


def find(name: str) -> Algorithm[Any]:
    if name not in NAMES:
        close = get_close_matches(str(name).lower(), NAMES, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(NAMES)}"
        raise InputError(f"there is no algorithm {name!r}. {hint}")
    module, attribute = _HOMES[name].split(":")
    with importing:
        home = import_module(f"duecourse.algorithms.{module}")
    algorithm: Algorithm[Any] = getattr(home, attribute)
    return algorithm
