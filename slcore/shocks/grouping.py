"""Gathering the stocks that moved over a few rows into groups of peers, and scoring each group.

docs/group-shocks.md gives the reasons. The kernels are plain loops because array expressions take Numba five times as
long to compile.
"""

import numpy as np

from slcore.detection.compiled import Floats, Ints, kernel
from slcore.shocks.peers import Singles

# Who belongs. Moves are in standard deviations.
MOVED = 2.0  # every member moved this far,
LED = 3.0  # and two companies this far
KEEPING_UP = 0.3  # the least move, as a share of the second largest
ALONE = 0.4  # a leader is on its own if the next moved less than this share of its move, and less than HALF_WORTH
COHESION = 0.6  # a modest mover's mean correlation with the members, as a share of theirs with each other
TIES = 0.2  # the least sum of a member's correlations with the others
WARY = 0.05  # the least mean of them, per log of the number of outsiders that moved about as far
ABOUT_AS_FAR = 0.6
EDGE = 0.3  # the group's move on an episode's first and last row, as a share of its largest

# The score.
HALF_WORTH = 6.0  # the move that earns half of MOST_WORTH
MOST_WORTH = 16.0
OVERLAP = 0.15  # each further member discounts the sum by this times its correlation with the others,
CROWDING = 0.08  # and by this
USUAL_DAY = 500  # stocks' worth of belief that a day is a usual one


@kernel()
def groups(
    evidence: Floats, plain: Floats, correlation: Singles, doubt: Floats, company: Ints, floor: float
) -> list[tuple[float, int, int, Ints]]:
    """Score, length, sign and members of the groups in every window that starts on the first row given."""
    stocks = len(doubt)
    total, plain_total, move, sizes = np.zeros(stocks), np.zeros(stocks), np.zeros(stocks), np.zeros(stocks)
    movers, members = np.zeros(stocks, np.int64), np.zeros(stocks, np.int64)
    found = []
    for rows in range(1, len(evidence) + 1):
        root, large = np.sqrt(rows), 0
        for stock in range(stocks):
            total[stock] += evidence[rows - 1, stock]
            plain_total[stock] += plain[rows - 1, stock]
            move[stock] = sizes[large] = abs(total[stock]) / root
            large += move[stock] >= ABOUT_AS_FAR * MOVED
        for sign in (1, -1):
            free = 0
            for stock in range(stocks):
                if min(sign * total[stock], sign * plain_total[stock]) >= MOVED * root and doubt[stock] < np.inf:
                    movers[free] = stock
                    free += 1
            _sort(movers[:free], move)
            tried = np.zeros(free)
            for seed in range(free):
                if move[movers[seed]] < LED:
                    break
                if tried[seed]:
                    continue
                count = _gather(seed, movers[:free], tried, move, correlation, members)
                _sort(members[:count], move)
                group = members[: _trim(members[:count], move, sizes[:large], correlation, doubt)]
                if not _has(group, movers[seed]):
                    continue
                score = _score(evidence[:rows], sign, group, move, sizes[:large], correlation, doubt, company, floor)
                for k in range(free):
                    if _has(group, movers[k]):
                        tried[k] = np.inf if score >= floor else 1.0  # taken, or only spent as a seed
                if score >= floor:
                    found.append((score, rows, sign, group.copy()))
    return found


@kernel()
def _sort(stocks: Ints, move: Floats) -> None:
    for k in range(1, len(stocks)):
        stock, place = stocks[k], k
        while place and move[stocks[place - 1]] < move[stock]:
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
def _gather(seed: int, movers: Ints, tried: Floats, move: Floats, correlation: Singles, members: Ints) -> int:
    """From `movers[seed]`, keep adding the mover that is closest and moved most, of those that are close enough."""
    pull = np.zeros(len(movers))  # each mover's summed correlation with the members
    best, count, inside, pairs = seed + 0, 0, 0.0, 3  # three imagined pairs of strangers keep a close pair open
    while best >= 0:
        newest = members[count] = movers[best]
        inside, pairs, count = inside + pull[best], pairs + count, count + 1
        pull[best] = -np.inf
        bar, best, most = COHESION * inside / pairs, -1, 0.0
        for k, stock in enumerate(movers):
            pull[k] += correlation[newest, stock]
            merit = pull[k] * move[stock]
            if merit > most and tried[k] < np.inf and pull[k] / count >= max(bar * min(1.0, LED / move[stock]), 0.02):
                best, most = k, merit
    return count


@kernel()
def _trim(members: Ints, move: Floats, sizes: Floats, correlation: Singles, doubt: Floats) -> int:
    """Close the ranks over laggards and those whose ties could be chance. Returns how many stay, or 0 for under two."""
    count = len(members)
    if count >= 2 and move[members[1]] < min(ALONE * move[members[0]], HALF_WORTH):
        count -= 1
        for k in range(count):
            members[k] = members[k + 1]
    if count < 2 or move[members[1]] < LED:
        return 0
    while move[members[count - 1]] < KEEPING_UP * move[members[1]]:
        count -= 1
    pull, wary = np.zeros(count), _outsiders(members[:count], move, sizes)
    for k in range(count):
        wary[k] = WARY * np.log(1 + wary[k] * min(1.0, USUAL_DAY / len(move)))
        for other in members[:count]:
            pull[k] += correlation[members[k], other]
    while count >= 2:
        worst, least = -1, 0.0
        for k in range(count):
            spare = pull[k] - max(TIES + doubt[members[k]] * np.sqrt(count - 1), wary[k] * (count - 1))
            if spare < least:
                worst, least = k, spare
        if worst < 0:
            return count
        gone, count = members[worst], count - 1
        for k in range(count):
            old = k + (k >= worst)
            members[k], wary[k], pull[k] = members[old], wary[old], pull[old] - correlation[gone, members[old]]
    return 0


@kernel()
def _outsiders(members: Ints, move: Floats, sizes: Floats) -> Floats:
    """For each member, how many other stocks moved about as far, up or down."""
    counts = np.zeros(len(members))
    for k in range(len(members)):
        count, bar = 0, ABOUT_AS_FAR * move[members[k]]
        for other in range(len(sizes)):
            count += sizes[other] >= bar
        for stock in members:
            count -= move[stock] >= bar
        counts[k] = count
    return counts


@kernel()
def _score(
    evidence: Floats, sign: int, members: Ints, move: Floats, sizes: Floats,
    correlation: Singles, doubt: Floats, company: Ints, floor: float,
) -> float:  # fmt: skip
    """The best discounted sum of worth less cost over the leading companies, or 0 if this is no episode."""
    firms, names, count = members.copy(), members.copy(), 0
    for stock in members:
        if not _has(names[:count], company[stock]):
            firms[count], names[count], count = stock, company[stock], count + 1
    firms = firms[:count]
    if count < 2 or move[firms[1]] < LED:
        return 0.0
    net, day, ordered = np.zeros(count), np.zeros(len(move)), firms.copy()
    edge, peak = np.inf, 0.0
    for row in range(len(evidence)):
        for stock in firms:
            day[stock] = sign * evidence[row, stock]
        _sort(ordered, day)
        peak = max(peak, day[ordered[count // 2]])
        if row in (0, len(evidence) - 1):
            edge = min(edge, day[ordered[count // 2]])
        for k in range(count):
            net[k] += min(day[firms[k]], day[ordered[1]])  # nobody counts for more than the row's runner-up
    if edge < max(1.0, EDGE * peak):
        return 0.0
    outsiders = _outsiders(firms, move, sizes)
    for k in range(count):
        squared = max(net[k], 0.0) ** 2 / len(evidence)
        usual = (1 + move[firms[k]] ** 2 / 0.75) ** -1.6  # about the share of stock-days with a move as large
        crowd = (outsiders[k] / usual + USUAL_DAY) / (len(move) + USUAL_DAY)
        net[k] = 1 + MOST_WORTH * squared / (squared + HALF_WORTH**2) - np.log(crowd)
    if _best_sum(net, firms, correlation) < floor:  # spares most candidates a pass over every stock
        return 0.0
    _charge_for_choice(net, firms, members, correlation, doubt)
    return _best_sum(net, firms, correlation)


@kernel(fastmath=True)
def _charge_for_choice(net: Floats, firms: Ints, members: Ints, correlation: Singles, doubt: Floats) -> None:
    """Charge each firm the log of how many outsiders are closer to the group, and so could have stood in its place."""
    closeness = np.zeros(len(doubt))
    for stock in firms:
        for other in range(len(doubt)):
            closeness[other] += correlation[stock, other]
    for k, stock in enumerate(firms):
        own, closer = closeness[stock] / (len(firms) - 1), 0
        for other in range(len(doubt)):
            closer += closeness[other] > own * len(firms)
        for other in members:
            closer -= closeness[other] > own * len(firms)
        unseen = 50 * np.exp((doubt[stock] - own) / 0.07)  # in a small panel, the nearest stock may be no relation
        net[k] -= np.log(1 + closer + unseen)


@kernel()
def _best_sum(net: Floats, firms: Ints, correlation: Singles) -> float:
    total, inside, best = net[0], 0.0, 0.0
    for last in range(1, len(firms)):
        total += net[last]
        for k in range(last):
            inside += max(correlation[firms[last], firms[k]], 0.0)
        best = max(best, total / (1 + OVERLAP * 2 * inside / (last + 1) + CROWDING * last))
    return best
