"""The parts of a zipped workbook."""

from xml.etree import ElementTree
from zipfile import ZipFile


class LocalNames(dict[str, str]):
    """XML names without their prefixes, which each writer chooses for itself."""

    def __missing__(self, name: str) -> str:
        return self.setdefault(name, name.rpartition(":")[2])


def read_part(archive: ZipFile, path: str) -> bytes:
    """Empty if there is none. Writers differ in case, and in the direction of their slashes."""
    for name in archive.namelist():
        if name.replace("\\", "/").lower() == path.lower():
            return archive.read(name)
    return b""


def sheet_parts(archive: ZipFile, workbook: str) -> dict[str | None, str]:
    """The path of each sheet of cells, by the id that links the workbook to it."""
    links = ElementTree.fromstring(read_part(archive, f"xl/_rels/{workbook}.rels"))
    targets = {link.get("Id"): link.attrib["Target"].lstrip("/") for link in links}
    return {
        link: f"xl/{target.removeprefix('xl/')}"
        for link, target in targets.items()
        if "chartsheets" not in target
    }
