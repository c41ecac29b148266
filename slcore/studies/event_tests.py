"""Do the event-study tests hold their level?"""

from functools import partial

import numpy as np
import pandas as pd

from slcore.abnormal.returns import Design, abnormal_returns
from slcore.abnormal.significance import significance
from slcore.studies.metrics import with_error
from slcore.studies.runner import Runner, Table


def rejections(correlation: float, rng: np.random.Generator) -> pd.Series:
    """Which tests reject at 5% on 50 correlated stocks whose variance doubles at an event of no effect."""
    days = pd.bdate_range("2020-01-01", periods=263)
    market = rng.normal(0, 0.01, len(days))
    noise = np.sqrt(1 - correlation) * rng.standard_normal((len(days), 50))
    noise += np.sqrt(correlation) * rng.standard_normal((len(days), 1))
    noise[-3:] *= np.sqrt(2)
    returns = pd.DataFrame(market[:, None] + noise * rng.uniform(0.01, 0.03, 50), days).rename(columns=str)
    study = abnormal_returns(returns, pd.Series(market, days), days[-2], returns.columns, Design(before=1, after=1))
    return significance(study)["p_value"] < 0.05


def size(runner: Runner) -> Table:
    runs, correlations = runner.runs(1000, 20), (0.0, 0.1, 0.3)
    sizes = [pd.DataFrame(runner.repeat(f"Test size, {r}", runs, partial(rejections, r))) for r in correlations]
    return Table(
        "Size of the event-study tests at 5% (simulated)",
        ["Test", *(f"Correlation {r:g}" for r in correlations)],
        [[test, *(with_error(size[test]) for size in sizes)] for test in sizes[0]],
        f"Rejections in {runs} runs with no effect: 50 stocks with correlated residuals, whose variance "
        "doubles over a three-day event window.",
    )
