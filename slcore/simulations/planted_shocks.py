"""Which simulated jumps in real prices come out as group shocks, and what each constant of the score adds to that."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from slcore.data.companies import describe
from slcore.errors import SlcoreError
from slcore.panel.robust import robust_market
from slcore.questions import ask
from slcore.shocks.constants import DEFAULT
from slcore.shocks.episodes import find_shocks
from slcore.shocks.shock import Shock
from slcore.simulations.metrics import with_error
from slcore.simulations.plantings import GROUPS, HISTORY, NO_GROUPS, Planting, Site
from slcore.simulations.runner import Runner, Table

Search = Callable[[pd.DataFrame], list[Shock]]
TOP, DEEP, FEW_STOCKS = 100, 500, 25
_APART = 16  # rows between plantings
_KINDS = GROUPS | NO_GROUPS
REMOVALS: dict[str, dict[str, Any]] = {
    "None": {},
    "`volatility_memory`: all earlier rows count alike": {"volatility_memory": np.inf},
    "`beta_memory`: the same": {"beta_memory": np.inf},
    "`correlation_memory`: the same": {"correlation_memory": np.inf},
    "`winsor_z`": {"winsor_z": 1e6},
    "`min_volatility`": {"min_volatility": 0.0},
    "`volatility_power`": {"volatility_power": 0.0},
    "`peers`: 100": {"peers": 100},
    "`min_peer_correlation`": {"min_peer_correlation": 0.0},
    "`min_z`: 1": {"min_z": 1.0},
    "`min_share`": {"min_share": 0.0},
    "`cohesion`": {"cohesion": -1e6},
    "`min_edge`": {"min_edge": -1e6},
    "`max_gain` and `half_gain_z`: a gain of z² / 4": {"max_gain": 1e6 / 4, "half_gain_z": 1e3},
    "`cap_at_runner_up`": {"cap_at_runner_up": False},
    "`comparable_move`: 1": {"comparable_move": 1.0},
    "`prior_stocks`: 1": {"prior_stocks": 1.0},
    "The turbulence term": {"prior_stocks": 1e12},
    "`selection_penalty`": {"selection_penalty": 0.0},
    "`size_discount`": {"size_discount": 0.0},
    "`aftermath`": {"aftermath": 0},
}


def _returns(prices: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The log returns from 2006, and the industry and sector of each of their stocks."""
    returns = ask(prices, "group-shocks", start="2006-01-01", ragged=False).prepared.returns
    if len(returns) < 2 * HISTORY:
        raise SlcoreError("This study needs two years of daily prices. Give a longer history.")
    return returns, describe(prices).rename(index=str).loc[returns.columns]


def _outcome(kind: str, planting: Planting, shocks: list[Shock]) -> dict[str, Any]:
    """The `score`, `overlap` and `exact_rows` of the first of `shocks` that reports the planting."""
    stocks, rows = set(planting.stocks.tolist()), range(planting.start, planting.start + planting.rows)
    least = max(2, (len(stocks) + 1) // 2) if kind in GROUPS else min(2, len(stocks))
    for shock in shocks:
        if shock.peak in rows and len(named := stocks & set(shock.columns)) >= least:
            overlap = len(named) / len(stocks | set(shock.columns))
            exact_rows = float(range(shock.start, shock.stop) == rows)
            return {"kind": kind, "score": shock.score, "overlap": overlap, "exact_rows": exact_rows}
    return {"kind": kind, "score": 0.0}


def _run(
    returns: pd.DataFrame, directory: pd.DataFrame, search: Search, kinds: list[str], rng: np.random.Generator
) -> pd.DataFrame:
    """Plant the `kinds` in turn all through the returns. Gives a row per planting, as `_outcome` does."""
    values = returns.to_numpy(copy=True)
    excess = values - robust_market(values)[:, None]
    labels = directory["industry"].to_numpy(str), directory["sector"].to_numpy(str)
    rows = np.arange(HISTORY + rng.integers(_APART), len(values) - _APART, _APART).tolist()
    chosen = np.resize(rng.permutation(kinds), len(rows))
    plantings = [_KINDS[kind](Site(values, excess, *labels, row, rng)) for kind, row in zip(chosen, rows, strict=True)]
    shocks = search(pd.DataFrame(values, returns.index))
    return pd.DataFrame([_outcome(kind, planting, shocks) for kind, planting in zip(chosen, plantings, strict=True)])


def outcomes(runner: Runner, returns: pd.DataFrame, directory: pd.DataFrame, search: Search) -> pd.DataFrame:
    """As `_run`, over all runs, with whether each planting scores as the `TOP` and the `DEEP` real shocks do."""
    task = partial(_run, returns, directory, search, list(_KINDS))
    table = pd.concat(runner.repeat("Planted shocks", runner.runs(12, 1), task))
    real = [shock.score for shock in search(returns)]
    return table.assign(top=table["score"] >= real[:TOP][-1], deep=table["score"] >= real[:DEEP][-1])


def _small_panel(returns: pd.DataFrame, directory: pd.DataFrame, search: Search, rng: np.random.Generator) -> float:
    """The share of jumps that are no groups, and are listed as one, among `FEW_STOCKS` random stocks."""
    stocks = rng.choice(returns.columns[returns.notna().all()], FEW_STOCKS, replace=False)
    return float((_run(returns[stocks], directory.loc[stocks], search, list(NO_GROUPS), rng)["score"] > 0).mean())


def planted(runner: Runner, prices: pd.DataFrame) -> Table:
    returns, directory = _returns(prices)
    found = outcomes(runner, returns, directory, find_shocks)
    by_kind = {kind: found[found["kind"] == kind] for kind in _KINDS}
    return Table(
        "Group shocks: simulated moves in real prices",
        ["Planted", f"Among the top {TOP}", f"Among the top {DEEP}"],
        [[kind, with_error(own["top"]), with_error(own["deep"])] for kind, own in by_kind.items()],
        f"Share of about {len(found) // len(_KINDS)} plantings of each kind, ± its standard error, that score as high "
        f"as those real shocks, in {returns.shape[1]} stocks over {len(returns):,} rows. A group jumps by 4σ to 10σ "
        "and an unrelated stock by 6σ to 15σ, where σ is that of the stock's return beyond the market in the year "
        "before. A group counts if a shock names half of its stocks, and two at least. The last three kinds are no "
        "groups, and count if a shock names two of their stocks, or the one.",
    )


def removals(runner: Runner, prices: pd.DataFrame) -> Table:
    (returns, directory), rows = _returns(prices), []
    for name, change in REMOVALS.items():
        search = partial(find_shocks, constants=DEFAULT._replace(**change))
        found = outcomes(runner, returns, directory, search)
        small = runner.repeat("Small panels", runner.runs(6, 1), partial(_small_panel, returns, directory, search))
        groups, others = found[found["kind"].isin(GROUPS)], found[found["kind"].isin(NO_GROUPS)]
        reported = groups[groups["deep"]]
        shares = groups["top"], groups["deep"], others["deep"], small, reported["overlap"], reported["exact_rows"]
        rows.append([name, *(f"{100 * np.mean(share):.1f}" for share in shares)])
    return Table(
        "Group shocks: each constant taken out",
        ["Taken out", f"Top {TOP}", f"Top {DEEP}", "False", f"False in {FEW_STOCKS}", "Right stocks", "Right days"],
        rows,
        f"In percent, of the same {len(groups):,} simulated groups and {len(others):,} jumps that are no groups. The "
        f"first two columns are the groups found. False are the other jumps in the top {DEEP}, and those listed at all "
        f"in panels of {FEW_STOCKS} random stocks. For the groups found, right stocks is the Jaccard index of the "
        "named and the planted ones, and right days the share with exactly the planted rows.",
    )
