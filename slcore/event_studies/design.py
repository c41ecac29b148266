"""The choices that define a study: the model of a normal return, and the windows that it is fitted and used on."""

from dataclasses import dataclass

import numpy as np

from slcore.arguments import choice, flag, whole_number
from slcore.errors import SlcoreError

MODELS = {
    "market": "Market model",
    "market-adjusted": "Market-adjusted",
    "constant-mean": "Constant mean",
    "ff3": "Fama-French three factors",
    "carhart": "Carhart four factors",
    "ff5": "Fama-French five factors",
    "q": "Hou-Xue-Zhang q-factors",
    "q5": "q-factors with expected growth",
}
FACTORS = {
    "ff3": ["Mkt-RF", "SMB", "HML"],
    "carhart": ["Mkt-RF", "SMB", "HML", "Mom"],
    "ff5": ["Mkt-RF", "SMB", "HML", "RMW", "CMA"],
    "q": ["R_MKT", "R_ME", "R_IA", "R_ROE"],
    "q5": ["R_MKT", "R_ME", "R_IA", "R_ROE", "R_EG"],
}
Q_MODELS = ("q", "q5")
"""The models whose factors come from global-q.org, and not from Kenneth French's data library."""
CLUSTERS = {"ticker": "By ticker", "date": "By date", "both": "By ticker and date"}
"""What a regression's standard errors may be clustered by."""
DISTURBED_DAYS = np.array([-1, 0, 1])
MIN_ESTIMATION = 30
MAX_ROWS = 100_000


@dataclass(frozen=True)
class Design:
    """A model and its windows, in rows: `estimation` to fit on, a `gap`, then `before` and `after` day 0.

    With `clean_estimation`, the `DISTURBED_DAYS` of the same firm's other events are not fitted on.
    """

    model: str = "market"
    estimation: int = 250
    gap: int = 10
    before: int = 5
    after: int = 10
    clean_estimation: bool = False

    def __post_init__(self) -> None:
        choice("model", self.model, MODELS)
        object.__setattr__(self, "clean_estimation", flag("clean_estimation", self.clean_estimation))
        for name, least in (("estimation", MIN_ESTIMATION), ("gap", 0), ("before", 0), ("after", 0)):
            object.__setattr__(self, name, whole_number(name, getattr(self, name), least))
            if getattr(self, name) > MAX_ROWS:
                raise SlcoreError(f"{name} is longer than any history of prices. Keep it within {MAX_ROWS:,} rows.")

    @property
    def estimation_days(self) -> np.ndarray:
        """The estimation window's rows, counted from day 0."""
        return np.arange(-self.estimation, 0) - self.gap - self.before

    @property
    def event_days(self) -> np.ndarray:
        """The event window's rows, counted from day 0."""
        return np.arange(-self.before, self.after + 1)

    @property
    def uses_market(self) -> bool:
        """Whether the model needs the market's return. A factor model has its own."""
        return self.model in ("market", "market-adjusted")
