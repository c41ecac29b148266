"""Computing under NumPy's default handling of floating-point errors, whatever the caller has set."""

import numpy as np


def default_errors() -> np.errstate:
    """Return a context manager or decorator that restores NumPy's defaults, and the caller's settings afterwards.

    Powers of a small coefficient and far tails of a density underflow to 0 by design. As a decorator it adds a frame
    to the stack, so a function that warns its caller uses it in a `with` statement.
    """
    return np.errstate(divide="warn", over="warn", under="ignore", invalid="warn")
