"""The user's data folder, whose files only that user may read."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from duecourse.model.errors import InputError

_OWNER_ONLY = 0o600


def usual_folder() -> Path:
    with suppress(RuntimeError):
        if (folder := user_data_path("duecourse", appauthor=False)).is_absolute():
            return folder
    raise InputError("there is no home folder to keep the plans in: name a folder with --data")


def make_private(path: Path) -> None:
    """Creates the file if need be, so that it is never open to others."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not path.exists():
        path.touch(_OWNER_ONLY)
    if os.name == "posix" and path.stat().st_mode & 0o077:
        path.chmod(path.stat().st_mode & _OWNER_ONLY)


def new_secret() -> str:
    return secrets.token_hex(16)


def secret_of(folder: Path) -> str:
    """It stays the same, so that a bookmark and an open tab outlast the server."""
    make_private(path := folder / "secret")
    secret = path.read_text("ascii", "replace").strip()
    if not re.fullmatch(r"[0-9a-f]{32}", secret):
        path.write_text(secret := new_secret(), "ascii")
    return secret
