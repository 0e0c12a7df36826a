"""Bytes to text, in the one place where that happens."""

import codecs
import re
from dataclasses import dataclass, replace

from duecourse.formats.io.files import File
from duecourse.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_CODE_PAGES = [_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
# What other alphabets look like when read as Western: runs of accents, or symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[a-z][\xa1-\xb3\xb9-\xbf][a-z]|\ufffd")
_TYPOGRAPHY = dict.fromkeys(map(ord, "\u2018\u2019\u201c\u201d\u2026\u2013\u2014\u2022"), " ")


@dataclass(frozen=True)
class Text:
    name: str
    content: str  # lines end in \n
    guessed_encoding: str | None = None

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    def lines(self) -> list[tuple[int, str]]:
        """The lines that are neither blank nor comments, stripped and numbered from 1."""
        stripped = enumerate(map(str.strip, self.content.split("\n")), 1)
        return [(number, line) for number, line in stripped if line and not is_comment(line)]

    def integer(self, line: int, word: str) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,15}", word):
            raise self.error(line, f"{word[:40]!r} is not a whole number of at most 15 digits")
        return int(word)


def is_comment(line: str) -> bool:
    """A # and words, but not an order number like #1001 or a spreadsheet's error like #DIV/0!."""
    return bool(re.match(r"#(\s|$|[A-Z]?[a-z])", line))


def decode(file: File, encoding: str | None = None) -> Text:
    marked = next((name for mark, name in _MARKS if file.data.startswith(mark)), None)
    known = marked or encoding or _unmarked_unicode(file.data)
    if not known and (mended := _without_stray_bytes(file.data)):
        return replace(decode(File(file.name, mended)), guessed_encoding=f"utf-8 and {_WESTERN}")
    chosen = known or _code_page(file.data)
    try:
        content = file.data.decode(chosen)
    except LookupError:
        raise InputError(f"there is no encoding {chosen!r}") from None
    except UnicodeDecodeError as error:
        line = file.data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{file.name}, line {line}: this is not {chosen} text: give --encoding"
        ) from None
    content = content.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in content:
        raise InputError(f"{file.name}: this is neither a text file nor a workbook")
    content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not content.strip():
        raise InputError(f"{file.name}: the file is empty")
    return Text(file.name, content, None if known else chosen)


def _unmarked_unicode(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _without_stray_bytes(data: bytes) -> bytes | None:
    """UTF-8 into which a Windows program has put a few letters of its own, as pure UTF-8."""
    text = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 3 * len(stray.findall(text)) > len(re.findall(r"[^\x00-\x7f]", text)):
        return None
    return stray.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode(_WESTERN, "replace"), text).encode()


def _code_page(data: bytes) -> str:
    """Western unless it reads badly so: on short files a detector often prefers a rarer page."""
    sample = data[: 2**20]
    # Curly quotes and the like say nothing of the alphabet, though they may stand beside accents.
    if not _NOT_WESTERN.search(sample.decode(_WESTERN, "replace").translate(_TYPOGRAPHY)):
        return _WESTERN
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^\x00-\x20,;]*[\x80-\xff][^\x00-\x20,;]*", sample[:20_000]))
    match = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else _WESTERN
