"""One company's news: a jump of one stock on one row, beyond the market and beyond its peers.

With e a stock's residual, σ its trailing standard deviation and ρ a correlation, peer j implies for stock i a move of

    min(1, 2ρᵢⱼ) · eⱼ · max(1, σᵢ / σⱼ),  in the direction of eᵢ.

The sector's move p is the second largest of these, since one peer may have news of its own. The score is
√(eᵢ² − (1.5·p)²) / √(σᵢ · s). Here s is the median stock's σ, times the day's robust standard deviation of z if that is
above 1.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.panel.robust import MAD_TO_SIGMA, median
from slcore.shocks.peers import NO_PEER, Peers, periods
from slcore.shocks.shock import ROWS_PER_SHOCK, Shock, check_size, years_searched
from slcore.shocks.standardised import StandardisedReturns, standardise

MIN_SCORE = 4.0
AFTERMATH = 5
"""Rows after a company's jump in which a weaker one is part of the same news."""
_FULL_CORRELATION = 0.5  # a peer this close explains a move of its own size
_SECTOR_REACH = 1.5  # on a sector's day, a stock with no news of its own can move this many times as far as its peers
_SOLE_PEER_RATIO = 2.0  # a peer this many times as correlated as the next is all that the panel has of the sector


class Jump(NamedTuple):
    score: float
    row: int
    column: int
    company: int
    peers: tuple[int, ...]


def find_jumps(returns: pd.DataFrame) -> list[Shock]:
    """Every company's jump, strongest first. `returns` are log returns, dates × tickers, NaN where there is none."""
    check_size(returns, "Company news needs")
    moves = standardise(returns.to_numpy())
    jumps = first_reports([jump for peers in periods(moves) for jump in jumps_in(moves, peers)])
    years, ranked = years_searched(returns.index), sorted(jumps, key=lambda jump: -jump.score)
    listed = ranked[: len(returns) // ROWS_PER_SHOCK]
    return [as_shock(jump, moves, years / rank) for rank, jump in enumerate(listed, 1)]


def jumps_in(moves: StandardisedReturns, peers: Peers) -> list[Jump]:
    """Every jump with `MIN_SCORE` in the period of `peers`, by row and then from the strongest."""
    rows = slice(peers.start, peers.stop)
    z, sigma, excess = moves.z[rows], moves.sigma[rows], moves.excess[rows]
    dispersion = np.fmax(MAD_TO_SIGMA * median(np.where(z == 0, np.nan, np.abs(z)), 1), 1)
    scale = np.sqrt(sigma * moves.median_sigma[rows] * dispersion)
    has_return = np.isfinite(excess).tolist()
    found = []
    for row, column in np.argwhere(np.abs(z * sigma) > MIN_SCORE * scale).tolist():
        closest = peers.closest[column]
        all_z = moves.z_alongside(peers.start + row, column)
        score = _own_move(column, all_z, sigma[row], excess[row], closest, peers.correlation) / scale[row, column]
        if score >= MIN_SCORE:
            traded = tuple(peer for peer in closest.tolist() if peer != NO_PEER and has_return[row][peer])
            found.append(Jump(float(score), peers.start + row, column, int(peers.company[column]), traded))
    return sorted(found, key=lambda jump: (jump.row, -jump.score))


@kernel()
def _own_move(stock: int, z: Floats, sigma: Floats, excess: Floats, closest: Ints, correlation: Float32s) -> float:
    """The size of the stock's log return beyond the market and its peers. The first three arrays are of one row."""
    sign = np.sign(z[stock])
    largest = second_largest = 0.0
    for place, peer in enumerate(closest):
        if peer != NO_PEER and z[peer] != 0:
            weight = min(1.0, correlation[stock, peer] / _FULL_CORRELATION)
            implied = weight * sign * z[peer] * max(sigma[peer], sigma[stock])
            second_largest = max(second_largest, min(largest, implied))
            largest = max(largest, implied)
            if place == 0 and _has_sole_peer(correlation[stock], closest):
                second_largest = largest
    # Without the second term, a stock of high beta that stood still in a crash would seem to have jumped.
    move = min(sign * z[stock] * sigma[stock], sign * excess[stock])
    explained = _SECTOR_REACH * second_largest
    return np.sqrt(move**2 - explained**2) if move > explained else 0.0


@kernel()
def _has_sole_peer(correlation: Float32s, closest: Ints) -> bool:
    """Say whether a stock's closest peer is so much closer than the next that no other can bear its move out."""
    return closest[1] == NO_PEER or correlation[closest[0]] >= _SOLE_PEER_RATIO * correlation[closest[1]]


def first_reports(by_row: list[Jump]) -> list[Jump]:
    """Without each jump that follows a stronger one of its company within `AFTERMATH` rows.

    A later jump never removes an earlier one. That would pick events by what came after them, and bias a study of it.
    """
    kept = []
    latest: dict[int, Jump] = {}
    for jump in by_row:
        earlier = latest.get(jump.company)
        if earlier is None or jump.row - earlier.row > AFTERMATH or jump.score > earlier.score:
            kept.append(jump)
            latest[jump.company] = jump
    return kept


def as_shock(jump: Jump, moves: StandardisedReturns, years: float) -> Shock:
    score, row, column, _, peers = jump
    z = float(moves.excess[row, column] / moves.sigma[row, column])
    return Shock(row, row, row + 1, score, (column,), (z,), years, peers)
