"""The files that pages have sent, by the hash of their content."""

import hashlib
from collections.abc import Iterable

from duecourse.formats.io.files import File
from duecourse.formats.tables.sheets import Sheet, load_sheets
from duecourse.web.recent import Recent
from duecourse.web.requests import Upload

_MOST_BYTES = 600 * 2**20
_MOST_CELLS = 12_000_000


class UnknownFiles(Exception):
    """The server was restarted, or has made room. The page sends these again."""

    def __init__(self, ids: list[str]) -> None:
        self.ids = ids


def file_id(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


class Uploads:
    """In memory. Only a plan that is kept takes its files to disk."""

    def __init__(self) -> None:
        self._contents = Recent[bytes](_MOST_BYTES, len)
        self._sheets = Recent[tuple[int, tuple[Sheet, ...]]](_MOST_CELLS, lambda kept: kept[0])

    def add(self, content: bytes) -> str:
        key = file_id(content)
        self._contents.made(key, lambda: content)
        return key

    def content(self, key: str) -> bytes | None:
        return self._contents.get(key)

    def id_of(self, upload: Upload) -> str:
        return upload.id or self.add(upload.data or b"")

    def require(self, uploads: Iterable[Upload]) -> None:
        ids = [each.id for each in uploads if each.id]
        if unknown := [key for key in ids if self._contents.get(key) is None]:
            raise UnknownFiles(unknown)

    def file(self, upload: Upload) -> File:
        content = self._contents.get(key := self.id_of(upload))
        if content is None:
            raise UnknownFiles([key])
        return File(upload.name, content)

    def sheets(self, upload: Upload, encoding: str | None) -> tuple[Sheet, ...]:
        """A large export is parsed once, however often its orders are edited."""

        def load() -> tuple[int, tuple[Sheet, ...]]:
            sheets = tuple(load_sheets(self.file(upload), encoding))
            return 1_000 + sum(sum(map(len, sheet.rows)) for sheet in sheets), sheets

        return self._sheets.made((self.id_of(upload), upload.name, encoding), load)[1]
