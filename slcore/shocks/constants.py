"""Every constant that decides a group shock. docs/reference/shocks.md has the formulas, and what each constant buys."""

from typing import NamedTuple


class Constants(NamedTuple):
    """Memories are in rows, and z is a move in the stock's own standard deviations."""

    volatility_memory: float = 60.0
    beta_memory: float = 250.0
    correlation_memory: float = 1000.0
    winsor_z: float = 3.0
    """Residuals are winsorised here before they update a volatility, a beta or a correlation."""
    min_volatility: float = 0.25
    """As a share of the median stock's. A price that hardly trades has next to none."""
    volatility_power: float = 0.25
    """z is multiplied by (volatility / the median stock's) to this power, so that size in percent counts too."""

    peers: int = 10
    """A stock's peers are at most this many of the stocks most correlated with it."""
    min_peer_correlation: float = 0.1
    min_z: float = 2.5
    """Every member of a group moved this far."""
    min_share: float = 0.3
    """Every member also moved this share of the second largest move in the group."""
    cohesion: float = 0.4
    """A stock joins only if its mean correlation with the members is this share of theirs with each other."""
    min_edge: float = 0.3
    """The group's median z on a window's first and last row, as a share of that on its strongest."""

    max_gain: float = 16.0
    half_gain_z: float = 6.0
    """A member's gain is max_gain · z² / (z² + half_gain_z²)."""
    cap_at_runner_up: bool = True
    """Whether a member's z on each row counts only up to the second largest in the group."""
    comparable_move: float = 0.6
    """A stock outside the group moved about as far as a member if its |z| is this share of the member's."""
    prior_stocks: float = 500.0
    """The weight, in stocks, of the prior that a window has the usual share of large moves."""
    selection_penalty: float = 1.0
    """The factor of log(1 + stocks outside the group that are more correlated with it than the member is)."""
    size_discount: float = 0.1
    """The sum over n companies is divided by 1 + size_discount · (n − 1)."""

    aftermath: int = 3
    """Rows on each side of a shock in which a weaker group of mostly the same stocks is the same episode."""


DEFAULT = Constants()
