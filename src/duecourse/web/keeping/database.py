"""The SQLite file: its tables, its transactions, and what to say when it cannot be used."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from duecourse.web.keeping.folder import make_private, new_secret

FORMAT = 3  # of the work that it holds
_APPLICATION = int.from_bytes(b"duec")
_SECONDS_TO_WAIT = 10  # for another server on the same folder
_TABLES = (
    "files (id TEXT PRIMARY KEY, data BLOB NOT NULL)",
    # AUTOINCREMENT, so that a tab of a deleted plan cannot take a new one for its own.
    """plans (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, revision INTEGER NOT NULL,
        saved_at TEXT NOT NULL, content TEXT NOT NULL)""",
    """versions (id INTEGER PRIMARY KEY, plan INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
        day TEXT NOT NULL, saved_at TEXT NOT NULL, work TEXT NOT NULL)""",
    """uses (plan INTEGER REFERENCES plans ON DELETE CASCADE, file TEXT REFERENCES files,
        PRIMARY KEY (plan, file))""",
    "taken_over (origin TEXT PRIMARY KEY)",
)


class Unusable(Exception):
    """Nothing was changed."""


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "plans.sqlite"
        self._checked: tuple[int, int] | None = None  # its stamp when it was known to be whole

    @contextmanager
    def transaction(self, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it is kept, or none. A connection lasts no longer, so any thread may ask."""
        try:
            if not self.path.exists():
                self._create()
            make_private(self.path)
            with closing(
                sqlite3.connect(self.path, _SECONDS_TO_WAIT, isolation_level=None)
            ) as link:
                link.row_factory = sqlite3.Row
                self._prepare(link)
                link.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield link
                link.execute("COMMIT")
                self._checked = self._stamp()
        except OSError as error:
            raise Unusable(f"{self.path} cannot be used: {error.strerror}") from None
        except sqlite3.Error as error:
            raise self._explained(error) from None

    def damaged(self) -> Unusable:
        self._checked = None
        return Unusable(
            f"{self.path} is damaged, and is left as it is. Put a backup in its place, or move it "
            "away to begin a new one"
        )

    def _create(self) -> None:
        """Under another name at first, so that an empty file can only be one that was cut short."""
        make_private(draft := self.path.with_name(f"plans-{new_secret()}.new"))
        tables = "".join(f"CREATE TABLE {table};" for table in _TABLES)
        marks = f"PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {FORMAT};"
        try:
            with closing(sqlite3.connect(draft, isolation_level=None)) as link:
                link.executescript(f"PRAGMA auto_vacuum = FULL; BEGIN; {tables} {marks} COMMIT")
            if not self.path.exists():  # another request may have been quicker
                draft.rename(self.path)
        finally:
            draft.unlink(missing_ok=True)

    def _prepare(self, link: sqlite3.Connection) -> None:
        link.execute("PRAGMA foreign_keys = ON")
        link.execute("PRAGMA secure_delete = ON")
        if not _pragma(link, "page_count"):
            raise self.damaged()
        if _pragma(link, "application_id") != _APPLICATION:
            raise Unusable(f"{self.path} belongs to another program: give another --data folder")
        if _pragma(link, "user_version") != FORMAT:
            raise Unusable(f"{self.path} is from a newer duecourse: upgrade to open it")
        # Writing into a damaged file could destroy what is left in it.
        if self._checked != self._stamp() and _pragma(link, "quick_check") != "ok":
            raise self.damaged()

    def _stamp(self) -> tuple[int, int]:
        found = self.path.stat()
        return found.st_mtime_ns, found.st_size

    def _explained(self, error: sqlite3.Error) -> Unusable:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return self.damaged()
        cause = {
            sqlite3.SQLITE_FULL: "the disk is full",
            sqlite3.SQLITE_IOERR: "the disk is full or has failed",
            sqlite3.SQLITE_BUSY: "another program is holding it",
        }.get(code, str(error))
        return Unusable(f"{self.path} cannot be used: {cause}. What was saved before is untouched")


def _pragma(link: sqlite3.Connection, name: str) -> object:
    return link.execute(f"PRAGMA {name}").fetchone()[0]
