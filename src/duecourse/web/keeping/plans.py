"""Named plans, each with its files, its last steps and a version for each day."""

import json
import re
import secrets
import sqlite3
from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from duecourse.model.errors import InputError
from duecourse.web.keeping.database import Database
from duecourse.web.uploads import UnknownFiles, file_id

Json = dict[str, Any]
Files = Callable[[str], bytes | None]  # by id, those that the server has been sent


class UnknownPlan(Exception):
    pass


class OutOfDate(Exception):
    pass


class Plans:
    """A plan's `content` is the page's own: its `work`, its `past` steps and the `kept` plan."""

    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)

    def listed(self) -> Json:
        """The one that was saved last comes first, and so does its last version."""
        with self.database.transaction() as link:
            rows = link.execute(
                "SELECT id, name, revision, saved_at FROM plans ORDER BY saved_at DESC"
            )
            plans: dict[int, Json] = {row["id"]: dict(row, versions=[]) for row in rows}
            for row in link.execute(
                "SELECT id, plan, day, saved_at FROM versions ORDER BY id DESC"
            ):
                plans[row["plan"]]["versions"].append(dict(row))
            origins = [row["origin"] for row in link.execute("SELECT origin FROM taken_over")]
        return {
            "plans": list(plans.values()),
            "taken_over": origins,
            "file": str(self.database.path),
        }

    def opened(self, plan: int) -> Json:
        with self.database.transaction() as link:
            row = _row(link, plan)
        return dict(row, content=self._parsed(row["content"]))

    def version(self, plan: int, version: int) -> Json:
        """The work as it was left on that day."""
        with self.database.transaction() as link:
            query = "SELECT work FROM versions WHERE plan = ? AND id = ?"
            if (row := link.execute(query, (plan, version)).fetchone()) is None:
                raise UnknownPlan
        return self._parsed(row["work"])

    def file(self, key: str) -> bytes | None:
        with self.database.transaction() as link:
            row = link.execute("SELECT data FROM files WHERE id = ?", (key,)).fetchone()
        if row and file_id(row["data"]) != key:
            raise self.database.damaged()
        return row and row["data"]  # type: ignore[no-any-return]

    def add(self, name: str, content: Json, files: Files, origin: str | None = None) -> Json:
        """`origin` names a record of the browser's, which is taken over only once."""
        with self.database.transaction(writes=True) as link:
            if (
                origin
                and not link.execute(
                    "INSERT OR IGNORE INTO taken_over VALUES (?)", (origin,)
                ).rowcount
            ):
                raise OutOfDate
            name = _unused(link, name)
            plan = link.execute("INSERT INTO plans VALUES (NULL, ?, 0, '', '')", (name,)).lastrowid
            assert plan is not None
            return _write(link, _row(link, plan), content, files)

    def save(self, plan: int, revision: int, content: Json, files: Files) -> Json:
        """Only for a page that has seen the last revision."""
        with self.database.transaction(writes=True) as link:
            if (row := _row(link, plan))["revision"] != revision:
                raise OutOfDate
            return _write(link, row, content, files)

    def rename(self, plan: int, name: str) -> str:
        with self.database.transaction(writes=True) as link:
            if name != _row(link, plan)["name"]:
                if _unused(link, name) != name:
                    raise InputError(f"there is a plan {name!r} already: choose another name")
                link.execute("UPDATE plans SET name = ? WHERE id = ?", (name, plan))
        return name

    def delete(self, plan: int) -> None:
        """With its versions, and the files that no other plan has."""
        with self.database.transaction(writes=True) as link:
            link.execute("DELETE FROM plans WHERE id = ?", (plan,))
            link.execute("DELETE FROM files WHERE id NOT IN (SELECT file FROM uses)")

    def _parsed(self, text: str) -> Json:
        try:
            return dict(json.loads(text))
        except (TypeError, ValueError):
            raise self.database.damaged() from None


def _row(link: sqlite3.Connection, plan: int) -> sqlite3.Row:
    row: sqlite3.Row | None = link.execute("SELECT * FROM plans WHERE id = ?", (plan,)).fetchone()
    if row is None:
        raise UnknownPlan
    return row


def _write(link: sqlite3.Connection, row: sqlite3.Row, content: Json, files: Files) -> Json:
    plan, now, work = row["id"], datetime.now().astimezone().isoformat(), content["work"]
    # Not a count, which a backup or a new file would repeat for a tab that is out of date.
    revision = secrets.randbits(48)
    _keep_files(link, plan, set(_file_ids(content)), files)
    link.execute(
        "UPDATE plans SET revision = ?, saved_at = ?, content = ? WHERE id = ?",
        (revision, now, json.dumps(content), plan),
    )
    # A version ends when the plan moves to another day, or the clock does.
    start = re.match(r"\d{4}-\d\d-\d\d", work["book"].get("options", {}).get("start") or "")
    day = start[0] if start else ""
    query = "SELECT id, day, saved_at FROM versions WHERE plan = ? ORDER BY id DESC"
    last = link.execute(query, (plan,)).fetchone()
    goes_on = last and (last["day"], last["saved_at"][:10]) == (day, now[:10])
    link.execute(
        "INSERT OR REPLACE INTO versions VALUES (?, ?, ?, ?, ?)",
        (last["id"] if goes_on else None, plan, day, now, json.dumps(work)),
    )
    return {"id": plan, "name": row["name"], "revision": revision}


def _keep_files(link: sqlite3.Connection, plan: int, ids: set[str], files: Files) -> None:
    new = {
        key: files(key) for key in ids - {row["id"] for row in link.execute("SELECT id FROM files")}
    }
    if unknown := [key for key, data in new.items() if data is None]:
        raise UnknownFiles(unknown)
    link.executemany("INSERT INTO files VALUES (?, ?)", new.items())
    link.executemany("INSERT OR IGNORE INTO uses VALUES (?, ?)", ((plan, key) for key in ids))


def _file_ids(content: Json) -> Iterator[str]:
    for work in filter(None, [content["work"], content.get("kept"), *content.get("past", ())]):
        uploads = (each for each in work["book"].values() if isinstance(each, dict))
        yield from (each["id"] for each in uploads if each.get("id"))


def _unused(link: sqlite3.Connection, name: str) -> str:
    taken = {row["name"] for row in link.execute("SELECT name FROM plans")}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(each for each in names if each not in taken)
