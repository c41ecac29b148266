"""`detect`: the changes in mean of any panel.

Tables and pictures need pandas and Plotly, which take longer to import than most searches take. So they load on use.
"""

import warnings
from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slcore.arguments import progress_callback
from slcore.detection.checks import column_labels
from slcore.detection.detector import Detection, Detector
from slcore.detection.statistic import Panel
from slcore.errors import SlcoreWarning
from slcore.pickling import Pickled
from slcore.progress import Progress

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from slcore.analysis.values import ValueResult


class Changes(Pickled):
    """What `detect` found. Intervals and affected series are worked out when they are first asked for."""

    def __init__(self, found: Detection, panel: Panel, own_noise: bool, columns: list[Any], rows: Any) -> None:
        self._found = found
        self._panel = panel
        self._asked = {"own_noise": own_noise, "columns": columns, "rows": rows}

    @property
    def positions(self) -> list[int]:
        """For each change-point, the number of rows before it."""
        return self._found.positions

    @property
    def scores(self) -> list[float]:
        """For each change-point, the score that reached the threshold."""
        return self._found.scores

    @property
    def p_values(self) -> list[float] | None:
        """Adjusted for the whole search. None unless `alpha=` was used."""
        return self._found.p_values

    @property
    def threshold(self) -> float:
        """The c that was used. Under `alpha=`, a single c with roughly the same false-alarm rate."""
        return self._found.threshold

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A row per change, with its 95% confidence interval, the series that changed, and by how much."""
        return self._result.table()

    @cached_property
    def series(self) -> "pd.DataFrame":
        """A row per change and affected series, with its mean before and after."""
        return self._result.series()

    def plot(self, change: int | None = None) -> "go.Figure":
        """Draw the changes on a heat map of the series, or the close-up of one `change`, counted from 1."""
        from slcore.present.figures import value_charts

        return value_charts.titled(self._result, change)

    def report(
        self, path: str | PathLike[str] = "slcore-changes.html", *, title: str = "", template: Any = None
    ) -> Path:
        """Write a report as one HTML file that opens offline, or as slides if `path` ends in .pptx; return its path.

        `title` is a heading of your own. `template` is a PowerPoint file whose look the slides take.
        """
        from slcore.present.documents import value_report

        return value_report.save(self._result, path, template, title)

    @cached_property
    def _result(self) -> "ValueResult":
        from slcore.analysis.values import ValueResult

        return ValueResult(self._found, self._panel, **self._asked)

    def __eq__(self, other: object) -> bool:
        return self._found == (other._found if isinstance(other, Changes) else other)

    def __hash__(self) -> int:
        return hash(self._found)

    def __repr__(self) -> str:
        return repr(self._found)


def detect(
    data: Any,
    *,
    c: float | None = None,
    count: int | None = None,
    alpha: float | None = None,
    phi: float | Sequence[float] | None = None,
    variance: float | None = None,
    order: int = 1,
    refine: bool = False,
    method: str = "sl",
    seed: int = 0,
    progress: Progress | None = None,
    ragged: bool = False,
) -> Changes:
    """Find the changes in mean of a panel, even if only a few of its series take part.

    Parameters
    ----------
    data : array or DataFrame
        T rows by N columns (series), with at least 4 rows, no constant column and no column of dates.
    c : float, optional
        The threshold on the penalised score of equation 5 in [1]_.
    count : int, optional
        That many change-points, or the nearest number possible, with a warning. Of two as near, the larger.
    alpha : float, optional
        A false-alarm rate from 0.001, calibrated on the data. Give one of `c`, `count` and `alpha`; with
        none, ``alpha=0.05``. The test cannot judge a change within a few rows of an end: a very large one there
        gives a warning with its position.
    phi : float or sequence of float, optional
        The AR coefficients of the noise, shared by all series. Left out, they are estimated: over all series
        for `c` and `count`, and for each series under `alpha`.
    variance : float, optional
        The noise's marginal variance. Left out, it is estimated for each series.
    order : int
        The AR order to estimate.
    refine : bool
        Re-estimate the position of each lasting shift between its neighbours.
    method : str
        "sl" is the sparsity likelihood of [1]_. docs/reference/rivals.md lists the others.
        Each has its own scale of `c`.
    seed : int
        For the calibration, and for methods that draw intervals. A seed gives one answer on any number of cores.
    progress : callable, optional
        Called with ``(done, total)`` while calibrating.
    ragged : bool
        Accept NaN. A series then counts in a window only if it has a value on every row of it, so joining or
        leaving is never a change.

    Returns
    -------
    Changes
        With `positions` (the number of rows before each change), a `table` of their intervals and affected series,
        `plot` and `report`.

    References
    ----------
    .. [1] Huang (2025), "Detection of a Sparse Change in High-Dimensional Time Series".

    Examples
    --------
    >>> import numpy as np, slcore
    >>> data = np.random.default_rng(0).standard_normal((400, 50))  # simulated
    >>> data[250:, :5] += 3
    >>> slcore.detect(data).positions
    [250]
    >>> data[:100, :5] = np.nan  # these five join late
    >>> slcore.detect(data, c=20, ragged=True).positions
    [250]
    """
    detector = Detector(data, phi=phi, variance=variance, order=order, method=method, seed=seed, ragged=ragged)
    found = detector.find(c, count, alpha, refine, progress_callback(progress))
    for note in found.notes():
        warnings.warn(note, SlcoreWarning, stacklevel=2)
    rows = data.index if hasattr(data, "iloc") else None
    return Changes(found, detector.panel, detector.own_noise, column_labels(data), rows)
