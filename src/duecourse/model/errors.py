"""What the user is told when input is wrong or doubtful."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as the user meant it."""
