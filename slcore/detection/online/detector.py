"""`OnlineDetector`, which is given one row at a time."""

import warnings
from typing import Any

import numpy as np
import scipy

from slcore.arguments import choice, finite_number, whole_number
from slcore.arrays import Floats
from slcore.detection.checks import as_floats, column_labels
from slcore.detection.compiled import kernel
from slcore.detection.float_errors import default_errors
from slcore.detection.online.alarm import Alarm, describe_alarm
from slcore.detection.online.baseline import Ar1Baseline
from slcore.detection.online.chan import Chan
from slcore.detection.online.ocd import Ocd
from slcore.detection.online.sparsity import OnlineSparsityLikelihood
from slcore.detection.online.statistic import MAX_WINDOW, OnlineStatistic
from slcore.detection.online.thresholds import MIN_PATIENCE, longest_reliable_patience, resampled_thresholds, thresholds
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.pickling import Pickled

ONLINE_METHODS: dict[str, type[OnlineStatistic]] = {"sl": OnlineSparsityLikelihood, "chan": Chan, "ocd": Ocd}
MAX_SERIES = 100_000  # simulating the thresholds for so many already takes many minutes
_MAX_Z = 1e9  # so that a corrupt value can be squared


class OnlineDetector(Pickled):
    """Watch a stream of rows, and raise an alarm soon after the mean of any of its series changes.

    Time and memory per row do not grow with the stream. After an alarm the detector forgets its evidence and starts
    again with the next row, so a shift that lasts goes on raising alarms. It can be pickled, to resume later.

    Parameters
    ----------
    series : int
        The number of values in a row, up to 100,000.
    patience : float
        The mean number of rows to a false alarm, from 5. The thresholds for it are simulated, which takes a second
        or more. They allow for series that move together or have heavy tails if the `training` rows show that.
    method : {"sl", "chan", "ocd"}
        The sparsity likelihood of [1]_, or the rival of [2]_ or [3]_.
    training : array or DataFrame, optional
        At least 30 rows with no change. They set each series' mean, variance and AR(1) coefficient, which later
        rows refine, except those from an alarm's start to its row. Left out, the noise is standard normal.

    Attributes
    ----------
    rows : int
        The number of rows taken so far.
    statistics, thresholds : numpy.ndarray
        An alarm is raised when a statistic of the latest row exceeds its threshold. "ocd" has three (diag, off_d and
        off_s), and the other methods one.

    References
    ----------
    .. [1] Huang (2025), "Detection of a Sparse Change in High-Dimensional Time Series".
    .. [2] Chan (2017), "Optimal sequential detection in multi-stream data".
    .. [3] Chen, Wang and Samworth, "High-dimensional, multiscale online changepoint detection".

    Examples
    --------
    >>> import numpy as np, slcore
    >>> stream = np.random.default_rng(0).standard_normal((300, 20))  # simulated
    >>> stream[200:, [3, 7]] += 2
    >>> detector = slcore.OnlineDetector(20, patience=1000)
    >>> next(filter(None, map(detector.update, stream)))
    Alarm(row=201, start=200, series=[7, 3])
    """

    def __init__(self, series: int, *, patience: float = 1000, method: str = "sl", training: Any = None) -> None:
        self.series = whole_number("series", series, 1)
        if self.series > MAX_SERIES:
            raise SlcoreError(f"series is {series:,}, and the limit is {MAX_SERIES:,}. Watch them in several groups.")
        self.patience = finite_number("patience", patience, f"a number of rows from {MIN_PATIENCE}", MIN_PATIENCE)
        self.method = choice("method", method, ONLINE_METHODS)
        with default_errors():
            self._statistic = ONLINE_METHODS[method](self.series)
            self._baseline = None if training is None else Ar1Baseline(training, self.series)
            self._labels = column_labels(training)
            self.thresholds = np.array(thresholds(ONLINE_METHODS[method], self.series, self.patience))
        self.statistics = np.full(len(self.thresholds), np.nan)
        self.rows = self._restart = 0
        self._recent = np.zeros((MAX_WINDOW, self.series))  # standardised rows: row t is at t modulo its length
        if self.patience > (longest := longest_reliable_patience(self.series)):
            message = (
                f"A patience of {self.patience:,.0f} is far beyond what can be simulated, so it holds only roughly. "
                f"Up to {longest:,} it holds within a factor of 1.5."
            )
            warnings.warn(message, SlcoreWarning, stacklevel=2)
        if self._baseline:
            self._fit_thresholds(self._baseline.residuals(as_floats(training).reshape(-1, self.series)))

    def __repr__(self) -> str:
        return f"OnlineDetector({self.series}, patience={self.patience:g}, method={self.method!r})"

    @default_errors()
    def update(self, row: Any) -> Alarm | None:
        """Take the next row.

        Parameters
        ----------
        row : sequence of float
            A value for each series, with NaN for a missing one. A pandas Series is matched by its labels to the
            training's columns, or else to the first such row.

        Returns
        -------
        Alarm or None

        Raises
        ------
        SlcoreError
            If the row has the wrong length or labels, or an infinite value. The detector is then as it was before.
        """
        values = self._checked(row)
        z = self._baseline.standardise(values) if self._baseline else _filled(values)
        self.statistics = self._statistic.advance(z[None])[0]
        self._recent[self.rows % MAX_WINDOW] = z
        self.rows += 1
        if not (self.statistics > self.thresholds).any():
            if self._baseline:
                self._baseline.add_row(values)
            return None
        since = max(self._restart, self.rows - MAX_WINDOW)
        latest_first = self._recent[np.arange(since, self.rows)[::-1] % MAX_WINDOW]
        self._statistic.reset()
        self._restart = self.rows
        alarm = describe_alarm(self.rows - 1, latest_first)
        if self._baseline:
            self._baseline.remove_rows(alarm.row - alarm.start)
        return alarm

    def _checked(self, row: Any) -> Floats:
        """The row as N floats in the detector's order."""
        is_plain = type(row) is np.ndarray and row.dtype == np.float64
        values = row if is_plain else as_floats(row, "The row")
        if values.shape != (self.series,) and not (values.ndim == 0 and self.series == 1):
            raise SlcoreError(
                f"The row has shape {values.shape}, and the detector watches {self.series} series. "
                "Give one row at a time, with NaN for a missing value."
            )
        values = np.array(values, ndmin=1)
        if (column := _first_infinite(values)) >= 0:
            raise SlcoreError(f"The row's value number {column} is infinite. Give NaN for a value that is not known.")
        return self._in_order(values, row.index.tolist()) if hasattr(row, "iloc") else values

    def _in_order(self, values: Floats, labels: list[Any]) -> Floats:
        self._labels = self._labels or labels
        if labels == self._labels:
            return values
        place = {label: n for n, label in enumerate(labels)}
        if len(place) < len(labels) or place.keys() != set(self._labels):
            raise SlcoreError(
                f"The row's labels ({labels[:5]}, ...) are not those of the series ({self._labels[:5]}, ...). "
                "Give the same labels, or a plain array in the series' order."
            )
        return values[[place[label] for label in self._labels]]

    def _fit_thresholds(self, residuals: Floats) -> None:
        """Raise the thresholds to suit the training rows, if those raise more alarms than normal noise would."""
        with default_errors():
            if not self._alarms_too_often(residuals):
                return
            resampled = resampled_thresholds(type(self._statistic), residuals, self.patience)
        self.thresholds = np.maximum(self.thresholds, resampled)
        if (rows := len(residuals) + 1) < self.patience:
            message = (
                f"The training rows move together, have heavy tails, or change, and {rows:,} of them cannot show how "
                f"large a move comes once in {self.patience:,.0f}. False alarms may come sooner than that. Train on "
                "at least as many rows as the patience."
            )
            warnings.warn(message, SlcoreWarning, stacklevel=3)

    def _alarms_too_often(self, residuals: Floats) -> bool:
        """Say whether these rows raise more alarms than the patience allows, by a Poisson test at 0.1%."""
        alarms = 0
        for z in residuals:
            if (self._statistic.advance(z[None])[0] > self.thresholds).any():
                alarms += 1
                self._statistic.reset()
        self._statistic.reset()
        return bool(alarms and scipy.special.pdtrc(alarms - 1, len(residuals) / self.patience) < 0.001)


@kernel()
def _first_infinite(values: Floats) -> int:
    for n in range(len(values)):
        if np.isinf(values[n]):
            return n
    return -1


@kernel()
def _filled(values: Floats) -> Floats:
    """With 0, which is no evidence, for NaN."""
    return np.array([0.0 if np.isnan(value) else min(max(value, -_MAX_Z), _MAX_Z) for value in values])
