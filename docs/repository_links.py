"""A hook of MkDocs that gives the site a page for each file or folder that the manual links to.

A link such as `../examples/orders.csv` then works in the repository and on the site alike.
"""

import os
import re
from pathlib import Path

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
_LINK_UPWARDS = re.compile(r"(?<=\]\()(\.\./[^)\s#]*)[^)\s]*")
_FENCE = "`" * 6  # longer than any in the files


def on_files(files, config):
    for page in files.documentation_pages():
        for link in _LINK_UPWARDS.findall(page.content_string):
            if target := _outside_the_manual(page, link):
                _add(target, files, config)


def on_page_markdown(markdown, page, **_):
    def redirected(link):
        target = _outside_the_manual(page.file, link[1])
        return _link(page.file.src_uri, target) if target else link[0]

    return markdown if page.file.generated_by else _LINK_UPWARDS.sub(redirected, markdown)


def _outside_the_manual(page, link):
    target = (DOCS / page.src_uri).parent.joinpath(link).resolve()
    if not (target.exists() and target.is_relative_to(ROOT)):
        raise PluginError(f"{page.src_uri} links to {link}, which the repository lacks")
    return None if target.is_relative_to(DOCS) else target


def _add(path, files, config):
    address = _address(path)
    if files.get_file_from_path(address):
        return
    if path.is_dir():
        entries = sorted(each for each in path.iterdir() if not each.name.startswith((".", "__")))
        for entry in entries:
            _add(entry, files, config)
        body = "\n".join(f"- [`{each.name}`]({_link(address, each)})" for each in entries)
    else:
        body = f"{_FENCE}{path.suffix[1:]}\n{path.read_text('utf-8', 'replace')}\n{_FENCE}"
    title = path.relative_to(ROOT).as_posix()
    files.append(File.generated(config, address, content=f"# `{title}`\n\n{body}\n"))


def _address(path):
    return f"repository/{path.relative_to(ROOT).as_posix()}.md"


def _link(origin, path):
    return Path(os.path.relpath(_address(path), Path(origin).parent)).as_posix()
