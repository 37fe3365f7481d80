"""The one exception that stands for a user's mistake."""


class InputError(ValueError):
    """Bad input, with a message that names the cause. The command line exits with status 2."""
