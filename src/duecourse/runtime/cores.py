"""How many cores this process may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_MEMBERSHIPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def available_cores() -> int:
    """The cores that it may run on, or fewer under a container's quota of processor time."""
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return min([len(allowed) if allowed else os.cpu_count() or 1, *_quotas()])


def _quotas() -> Iterator[int]:
    """Those of the process's control groups and of all groups above them, in whole cores."""
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIPS.read_text("utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers:  # version 2
                yield from _quotas_along(_GROUPS, name, "cpu.max")
            elif "cpu" in controllers.split(","):
                yield from _quotas_along(
                    _GROUPS / "cpu", name, "cpu.cfs_quota_us", "cpu.cfs_period_us"
                )


def _quotas_along(root: Path, name: str, *files: str) -> Iterator[int]:
    """A container may see its own group as the root, so any level may be missing."""
    group = PurePosixPath(name.lstrip("/"))
    for level in (group, *group.parents):
        with suppress(OSError, ValueError):  # no quota is written as "max", or as -1
            text = " ".join((root / level / file).read_text("ascii") for file in files)
            quota, period = map(int, text.split())
            if quota > 0:
                yield math.ceil(quota / period)
