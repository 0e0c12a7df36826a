"""What the user is told when input is wrong or doubtful."""

from importlib.util import find_spec


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as the user meant it."""


def require(module: str, extra: str, purpose: str) -> None:
    """Refuses a request that needs an optional dependency which is not installed."""
    if find_spec(module) is None:
        raise InputError(
            f"{purpose} needs {module}: install duecourse with its {extra!r} extra "
            f'(in its source folder: pip install ".[{extra}]")'
        )
