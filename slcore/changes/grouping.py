"""Gathering the stocks that moved over a few rows into groups of peers, and scoring each group."""

import numpy as np

from slcore.changes.peers import Singles
from slcore.detection.compiled import Floats, Ints, kernel

MOVED = 2.0
"""Standard deviations that make a stock a possible member."""
SEED = 3.0
"""A group needs one member that moved this far."""
RELATED = 0.08
CLOSE = 0.25
"""A member counts for nothing at a mean correlation of RELATED with the others, and in full from CLOSE."""
COHESION = 0.5
"""A newcomer's mean correlation with the members is at least this share of theirs with each other."""
KEEPING_UP = 0.3
"""A member moved at least this share of what the group's second strongest did."""
SHARED = 0.15
"""The correlation assumed between members, which sets how much a larger group adds."""
KNEE = 4.0
"""Moves count about in full up to this many standard deviations, and by their logarithm beyond."""
PERSISTENCE = 0.6
"""A sum over h rows is divided by h to this power: above a half, since turbulent days come together."""
DOUBT = 1.0


@kernel()
def groups(
    evidence: Floats, plain: Floats, correlation: Singles, doubt: Floats, company: Ints, floor: float
) -> list[tuple[float, Ints]]:
    """The score and members of each group that rose over all the rows given. No stock is in two."""
    rows = len(evidence)
    move = evidence.sum(axis=0) / rows**PERSISTENCE
    movers = np.flatnonzero((move >= MOVED) & (plain.sum(axis=0) >= MOVED * np.sqrt(rows)) & (doubt < np.inf))
    movers = movers[np.argsort(-move[movers])]
    taken = np.zeros(len(move), np.bool_)
    found = []
    for seed in movers:
        if move[seed] < SEED:
            break
        if taken[seed]:
            continue
        members = _gather(seed, movers[~taken[movers]], correlation, doubt, company)
        if len(members) < 2:
            continue
        members = members[move[members] >= KEEPING_UP * np.sort(move[members])[-2]]
        members = members[np.argsort(-move[members])]
        score = _score(evidence, members, correlation, doubt, company)
        if score >= floor:
            taken[members] = True
            found.append((score, members))
    return found


@kernel(inline="always")
def _link(i: int, j: int, correlation: Singles, doubt: Floats) -> float:
    return correlation[i, j] - DOUBT * max(doubt[i], doubt[j])


@kernel()
def _gather(seed: int, movers: Ints, correlation: Singles, doubt: Floats, company: Ints) -> Ints:
    """From `seed`, keep adding the mover that is closest to the members on average, while it is close enough."""
    pool = np.array([stock for stock in movers if stock != seed and _link(seed, stock, correlation, doubt) > 0])
    pull = np.zeros(len(pool))
    members, inside, pairs = [seed], 0.0, 0
    for _ in range(len(pool)):
        for k, stock in enumerate(pool):
            pull[k] += _link(members[-1], stock, correlation, doubt)
        best = np.argmax(pull)
        if pull[best] / len(members) < max(RELATED, COHESION * inside / max(pairs, 1)):
            break
        inside, pairs = inside + pull[best], pairs + len(members)
        members.append(pool[best])
        pull[best] = -np.inf
    return np.array(members)


@kernel()
def _score(evidence: Floats, members: Ints, correlation: Singles, doubt: Floats, company: Ints) -> float:
    """The best standardised sum over the first few `members`, who come strongest first."""
    firms = np.array([stock for k, stock in enumerate(members) if company[stock] not in company[members[:k]]])
    if len(firms) < 2:
        return 0.0
    # Each row's leader is cut down to its runner-up, so that members count only for moving on the same rows.
    move = np.zeros(len(firms))
    for row in evidence:
        move += np.minimum(row[firms], np.sort(row[firms])[-2])
    worth = KNEE * np.arcsinh(move / len(evidence) ** PERSISTENCE / KNEE)
    pull, best = np.zeros(len(firms)), 0.0
    for last in range(1, len(firms)):
        for k in range(last):
            link = _link(firms[last], firms[k], correlation, doubt)
            pull[k] += link
            pull[last] += link
        total = 0.0
        for k in range(last + 1):
            total += worth[k] * min(max((pull[k] / last - RELATED) / (CLOSE - RELATED), 0.0), 1.0) ** 0.5
        best = max(best, total / np.sqrt((last + 1) * (1 + last * SHARED)))
    return best
