"""A campaign's folder: its settings, and one line for each finished run."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout

from duecourse import __version__
from duecourse.algorithms.papers.jafari import FORMER_DEFAULTS
from duecourse.bench.campaign import Campaign, Case, Contender, Key, Outcome
from duecourse.formats import json_text
from duecourse.formats.fingerprint import fingerprint
from duecourse.formats.io.files import load, save
from duecourse.formats.io.text import decode
from duecourse.model.errors import InputError, InputWarning

SETTINGS, RUNS = "campaign.json", "runs.jsonl"
_FORMAT, _FORMAT_WITH_MACHINES = 1, 2
_FIRST_VERSION = "0.1.0"  # which did not record itself
_LOCK = ".lock"


class Store:
    def __init__(self, stream: BinaryIO, campaign: Campaign) -> None:
        self._stream, self.campaign = stream, campaign
        self.outcomes: dict[Key, Outcome] = {}
        stream.seek(0)
        *lines, torn = stream.read().split(b"\n")
        for number, line in enumerate(lines, 1):
            try:
                outcome = Outcome(**json.loads(line))
            except (TypeError, ValueError):
                raise InputError(f"{stream.name}, line {number}: this is not a saved run") from None
            self.outcomes[outcome.key] = outcome
        # A kill in mid-write leaves part of a line, whose run is simply made again.
        stream.truncate(stream.tell() - len(torn))

    def add(self, outcome: Outcome) -> None:
        entries = {key: value for key, value in asdict(outcome).items() if value is not None}
        line = json.dumps(entries).encode() + b"\n"
        try:
            while line:
                line = line[self._stream.write(line) :]
            os.fsync(self._stream.fileno())
        except OSError as error:
            raise InputError(f"{self._stream.name}: cannot be written: {error.strerror}") from None
        self.outcomes[outcome.key] = outcome


@contextmanager
def open_store(folder: Path, campaign: Campaign) -> Iterator[Store]:
    """More seeds and problems may join a campaign. Anything else that differs is refused."""
    settings, path = _settings(campaign), folder / SETTINGS
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stream = (folder / RUNS).open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"{folder}: cannot hold a campaign: {error.strerror}") from None
    with stream, _locked(folder):
        store = Store(stream, campaign)
        if store.outcomes:
            saved = {"versions": [_FIRST_VERSION]} | json_text.parse(decode(load(path)))
            adds_runs = any(task.key not in store.outcomes for task in campaign.tasks())
            try:
                contenders = [_as_begun(each, saved) for each in campaign.contenders]
                store.campaign = replace(campaign, contenders=contenders)
                settings = _settings(store.campaign)
                _refuse_mixing(folder, saved, settings, store.campaign)
                settings = _joined(saved, settings) if adds_runs else saved
            except (AttributeError, KeyError, TypeError):
                raise InputError(f"{path}: these are not a campaign's settings") from None
            _warn_of_other_versions(folder, saved["versions"])
        save(path, json.dumps(settings, indent=1).encode())
        yield store


def _settings(campaign: Campaign) -> dict[str, Any]:
    has_machines = any(len(case.problem.machines) > 1 for case in campaign.cases)
    return {
        "format": _FORMAT_WITH_MACHINES if has_machines else _FORMAT,
        "versions": [__version__],
        "contenders": {each.label: each.settings() for each in campaign.contenders},
        "stop_at_reference": campaign.stop_at_reference,
        "problems": {
            case.problem.name: _identity(case, campaign.stop_at_reference)
            for case in campaign.cases
        },
    }


def _identity(case: Case, with_reference: bool) -> str:
    target = with_reference and case.reference is not None
    return fingerprint(case.problem) + (f" to {case.reference:.15g}" if target else "")


def _as_begun(contender: Contender, saved: dict[str, Any]) -> Contender:
    """The first version's `population` had other defaults, with which its campaigns go on."""
    then = saved["contenders"].get(contender.label)
    if not then or contender.algorithm != "population" or _FIRST_VERSION not in saved["versions"]:
        return contender
    begun = {key: then["params"].get(key, value) for key, value in FORMER_DEFAULTS.items()}
    return replace(contender, params=begun | dict(contender.params))


def _joined(saved: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    return wanted | {
        "format": max(saved["format"], wanted["format"]),
        "versions": list(dict.fromkeys(saved["versions"] + wanted["versions"])),
        "problems": saved["problems"] | wanted["problems"],
    }


def _refuse_mixing(
    folder: Path, saved: dict[str, Any], wanted: dict[str, Any], campaign: Campaign
) -> None:
    def refuse(what: str) -> InputError:
        return InputError(f"{folder} holds runs with other settings ({what}): use another folder")

    if saved["contenders"].keys() != wanted["contenders"].keys():
        raise refuse(", ".join(saved["contenders"]))
    for contender in campaign.contenders:
        then, now = (each["contenders"][contender.label] for each in (saved, wanted))
        params = then["params"]
        if __version__ not in saved["versions"]:  # which may have had other defaults
            params = {key: value for key, value in params.items() if key in contender.params}
        for key, value in (then | params).items():
            if key != "params" and (now | now["params"]).get(key) != value:
                raise refuse(f"{contender.label} had {key} {value}")
    if saved["stop_at_reference"] != wanted["stop_at_reference"]:
        raise refuse(f"--stop-at-reference was {'on' if saved['stop_at_reference'] else 'off'}")
    for name, identity in saved["problems"].items():
        if wanted["problems"].get(name, identity) != identity:
            raise refuse(f"{name} was another problem, or had another target")


def _warn_of_other_versions(folder: Path, versions: list[str]) -> None:
    if others := [str(version) for version in versions if version != __version__]:
        warnings.warn(
            f"{folder} holds runs of duecourse {', '.join(others)}, and this is {__version__}: "
            "their results may differ. Use another folder to keep them apart",
            InputWarning,
            stacklevel=2,
        )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Until the block or its process ends."""
    lock = FileLock(folder / _LOCK)
    with suppress(OSError, NotImplementedError):  # some network drives have no locks
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(f"{folder}: another campaign is running in this folder") from None
    try:
        yield
    finally:
        lock.release()
