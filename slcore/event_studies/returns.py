"""The models of a normal return, and the windows that they are fitted and used on."""

from dataclasses import dataclass

import numpy as np

from slcore.arguments import whole_number
from slcore.errors import SlcoreError

MODELS = {
    "market": "Market model",
    "market-adjusted": "Market-adjusted",
    "constant-mean": "Constant mean",
    "ff3": "Fama-French three factors",
    "carhart": "Carhart four factors",
    "ff5": "Fama-French five factors",
}
FACTORS = {
    "ff3": ["Mkt-RF", "SMB", "HML"],
    "carhart": ["Mkt-RF", "SMB", "HML", "Mom"],
    "ff5": ["Mkt-RF", "SMB", "HML", "RMW", "CMA"],
}
MIN_ESTIMATION = 30
MOST_ROWS = 100_000


@dataclass(frozen=True)
class Design:
    """Rows used to fit the model, rows skipped, and rows before and after day 0. They cannot overlap."""

    model: str = "market"
    estimation: int = 250
    gap: int = 10
    before: int = 5
    after: int = 10

    def __post_init__(self) -> None:
        if not isinstance(self.model, str) or self.model not in MODELS:
            raise SlcoreError(f"There is no model {self.model!r}. Choose one of {', '.join(MODELS)}.")
        for name, least in (("estimation", MIN_ESTIMATION), ("gap", 0), ("before", 0), ("after", 0)):
            if whole_number(name, getattr(self, name), least) > MOST_ROWS:
                raise SlcoreError(f"{name} is longer than any history of prices. Keep it within {MOST_ROWS:,} rows.")

    @property
    def fitted_days(self) -> np.ndarray:
        return np.arange(-self.estimation, 0) - self.gap - self.before

    @property
    def event_days(self) -> np.ndarray:
        return np.arange(-self.before, self.after + 1)

    @property
    def uses_market(self) -> bool:
        return self.model in ("market", "market-adjusted")
