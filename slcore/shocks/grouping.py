"""Gathering the stocks that moved over a few rows into groups of peers, and scoring each group.

docs/reference/shocks.md has the formulas.
The kernels are plain loops because array expressions take Numba five times as
long to compile.
"""

import numpy as np

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.compiled import kernel
from slcore.shocks.constants import Constants
from slcore.shocks.peers import NO_PEER

MIN_SCORE = 6.0
_T3_TAIL = 4 / (3 * np.pi)  # P(|Z| > z) ≈ this / z³, for Student's t with 3 degrees of freedom and variance 1


@kernel()
def groups(
    z: Floats, excess_z: Floats, correlation: Float32s, closest: Ints, company: Ints, constants: Constants
) -> list[tuple[float, int, int, Ints]]:
    """The groups with `MIN_SCORE` in every window that starts on the first row of `z`.

    `z` and `excess_z` are rows × stocks, as in `StandardisedReturns`. The next three are as in `Peers`. Each group has
    its score, the rows of its window, its sign, and its columns from the largest |z| down.
    """
    stocks = len(company)
    total, excess_total, size = np.zeros(stocks), np.zeros(stocks), np.zeros(stocks)
    movers, members = np.zeros(stocks, np.int64), np.zeros(stocks, np.int64)
    found = []
    for rows in range(1, len(z) + 1):
        root = np.sqrt(rows)
        for stock in range(stocks):
            total[stock] += z[rows - 1, stock]
            excess_total[stock] += excess_z[rows - 1, stock]
            size[stock] = abs(total[stock]) / root
        for sign in (1, -1):
            count = 0
            for stock in range(stocks):
                # Without the second sum, a stock of high beta that stood still in a crash would seem to have jumped.
                if min(sign * total[stock], sign * excess_total[stock]) >= constants.min_z * root:
                    movers[count] = stock
                    count += 1
            _sort(movers[:count], size)
            taken = np.zeros(count, np.bool_)
            links = _links(movers[:count], closest)
            for seed in range(count):
                if taken[seed]:
                    continue
                grown = _grow(seed, movers[:count], taken, correlation, links, constants.cohesion, members)
                _sort(members[:grown], size)
                while grown > 2 and size[members[grown - 1]] < constants.min_share * size[members[1]]:
                    grown -= 1
                group = members[: _with_peers(members[:grown], closest)]
                _sort(group, size)
                score = _score(z[:rows], sign, group, size, correlation, company, constants)
                if score >= MIN_SCORE:
                    found.append((score, rows, sign, group.copy()))
    return found


@kernel()
def _sort(stocks: Ints, values: Floats) -> None:
    """In place, from the largest of their `values` down."""
    for k in range(1, len(stocks)):
        stock, place = stocks[k], k
        while place and values[stocks[place - 1]] < values[stock]:
            stocks[place] = stocks[place - 1]
            place -= 1
        stocks[place] = stock


@kernel()
def _has(items: Ints, wanted: int) -> bool:
    found = False
    for item in items:
        found |= item == wanted
    return found


@kernel()
def _links(movers: Ints, closest: Ints) -> np.ndarray:
    """Mark the pairs of movers in which one is the other's peer, as movers × movers."""
    places = np.zeros(len(closest), np.int64)  # among the movers, from 1
    for k, stock in enumerate(movers):
        places[stock] = k + 1
    links = np.zeros((len(movers), len(movers)), np.bool_)
    for k, stock in enumerate(movers):
        for peer in closest[stock]:
            if peer != NO_PEER and places[peer]:
                links[k, places[peer] - 1] = links[places[peer] - 1, k] = True
    return links


@kernel()
def _grow(
    seed: int, movers: Ints, taken: np.ndarray, correlation: Float32s, links: np.ndarray, cohesion: float, members: Ints
) -> int:
    """Write the group of `movers[seed]` into `members`, mark it as `taken`, and return its size.

    It keeps adding the mover that is most correlated with it, of those that `links` joins to a member. It stops when
    that mean correlation is below `cohesion` times the members' own.
    """
    summed = np.zeros(len(movers))  # each linked mover's correlations with the members
    linked = np.zeros(len(movers), np.bool_)
    best, count, within = seed + 0, 0, 0.0
    while best >= 0:
        newest = members[count] = movers[best]
        newest_links = links[best]
        taken[best] = True
        within += summed[best]
        count += 1
        mean_within = within / max(count * (count - 1) // 2, 1)
        best, largest = -1, cohesion * mean_within * count
        for k, stock in enumerate(movers):
            if taken[k] or not (linked[k] or newest_links[k]):
                continue
            if not linked[k]:
                linked[k] = True
                for earlier in members[: count - 1]:
                    summed[k] += correlation[earlier, stock]
            summed[k] += correlation[newest, stock]
            if summed[k] > largest:
                best, largest = k, summed[k]
    return count


@kernel()
def _with_peers(members: Ints, closest: Ints) -> int:
    """Drop each member that has none of its own peers in the group, until all have one. Returns how many stay."""
    count, k = len(members), 0
    while k < count:
        has_peer = False
        for other in members[:count]:
            has_peer |= _has(closest[members[k]], other)
        if has_peer:
            k += 1
        else:
            count -= 1
            members[k], k = members[count], 0
    return count


@kernel()
def _score(
    z: Floats, sign: int, members: Ints, size: Floats, correlation: Float32s, company: Ints, constants: Constants
) -> float:
    """Σ(gain − turbulence − selection) / (1 + size_discount · (n − 1)) over n companies, or 0 if this is no shock."""
    firms, seen, count = members.copy(), members.copy(), 0
    for stock in members:
        if not _has(seen[:count], company[stock]):
            firms[count], seen[count] = stock, company[stock]
            count += 1
    if count < 2:
        return 0.0
    firms = firms[:count]
    gain = _gain(z, sign, firms, constants)
    if gain == 0:
        return 0.0
    turbulence = _turbulence(firms, members, size, constants)
    discount = 1 + constants.size_discount * (count - 1)
    if (gain - turbulence) / discount < MIN_SCORE:  # selection, which is the costly term, can only lower the score
        return 0.0
    selection = constants.selection_penalty * _selection(firms, members, correlation)
    return (gain - turbulence - selection) / discount


@kernel()
def _gain(z: Floats, sign: int, firms: Ints, constants: Constants) -> float:
    """Σ max_gain · u² / (u² + half_gain_z²), with u a firm's z over the window. 0 if an end row adds too little."""
    capped, on_row, ordered = np.zeros(len(firms)), np.zeros(z.shape[1]), firms.copy()
    edge, peak = np.inf, 0.0
    for row in range(len(z)):
        for stock in firms:
            on_row[stock] = sign * z[row, stock]
        _sort(ordered, on_row)
        middle = on_row[ordered[len(firms) // 2]]
        peak = max(peak, middle)
        if row in (0, len(z) - 1):
            edge = min(edge, middle)
        cap = on_row[ordered[1]] if constants.cap_at_runner_up else np.inf
        for k, stock in enumerate(firms):
            capped[k] += min(on_row[stock], cap)
    if edge <= constants.min_edge * peak:
        return 0.0
    total = 0.0
    for summed in capped:
        squared = max(summed, 0.0) ** 2 / len(z)
        total += constants.max_gain * squared / (squared + constants.half_gain_z**2)
    return total


@kernel()
def _turbulence(firms: Ints, members: Ints, size: Floats, constants: Constants) -> float:
    """Σ log((k / τ + M) / (N + M)), where k of the N stocks moved about as far as the firm, and τ is the usual share.

    Each term is the log of how many times commoner than usual such moves were, shrunk by the prior weight M.
    """
    traded, total = 0, 0.0
    for stock in range(len(size)):
        traded += size[stock] > 0
    for firm in firms:
        others, least = 0, constants.comparable_move * size[firm]
        for stock in range(len(size)):
            others += size[stock] >= least
        for stock in members:
            others -= size[stock] >= least
        usual_share = _T3_TAIL / size[firm] ** 3
        total += np.log((others / usual_share + constants.prior_stocks) / (traded + constants.prior_stocks))
    return total


@kernel(fastmath=True)
def _selection(firms: Ints, members: Ints, correlation: Float32s) -> float:
    """Σ log(1 + the stocks outside the group whose mean correlation with it is higher than the firm's)."""
    summed, total = np.zeros(len(correlation)), 0.0
    for firm in firms:
        for stock in range(len(summed)):
            summed[stock] += correlation[firm, stock]
    for firm in firms:
        closer, own = 0, summed[firm] * len(firms) / (len(firms) - 1)
        for stock in range(len(summed)):
            closer += summed[stock] > own
        for stock in members:
            closer -= summed[stock] > own
        total += np.log(1 + closer)
    return total
