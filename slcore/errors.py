"""The errors and the warning that slcore raises on purpose."""

from collections.abc import Mapping


class SlcoreError(ValueError):
    """Bad input. The message names the cause and the remedy."""

    file = ""
    """The name of the file at fault, if a reader knows it."""


class AmbiguousFileError(SlcoreError):
    """A file has several readings, and the reader's keyword `option` picks one.

    Attributes
    ----------
    option : str
        The keyword of `read_prices` to set.
    choices : dict
        Each value of that keyword, with a label in a user's words.
    cause : str
        What is ambiguous, without the advice to set the keyword.
    """

    def __init__(self, message: str, option: str, choices: Mapping[object, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)
        self.cause = message

    def __reduce__(self) -> tuple[type, tuple[object, ...], dict[str, object]]:
        return type(self), (str(self), self.option, self.choices), vars(self)


class SlcoreWarning(UserWarning):
    """The result is usable, but it is not quite what was asked for."""
