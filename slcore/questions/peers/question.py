"""The question `peers`: its events, their figures and their pictures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.questions.close_ups import Levels
from slcore.questions.events import SHIFT, Event, Figures, Point, Tie
from slcore.questions.moves import column_means
from slcore.questions.peers.groups import groups_of, scaled_residuals
from slcore.questions.peers.search import FEWEST_ROWS, Step, Story, compared_rows, find_stories
from slcore.questions.quantity import Quantity
from slcore.questions.question import FEW_STOCKS
from slcore.questions.ranked_shocks import RankedShocks
from slcore.shocks.shock import FEWEST_STOCKS, Shock, years_searched

LEAST_CHANGE = 0.15
LEAST_CORRELATION = 0.25
"""A stock is named only if its plain correlation changed by `LEAST_CHANGE`, to this or from it."""
TRAILING_ROWS = 126
_CLOSEST = 6


@dataclass(frozen=True)
class PeerChange(Shock):
    """A step of the `columns` with their `peers`, from row `start`. Some may have gone the other way with others."""

    other_columns: tuple[int, ...] = ()
    other_peers: tuple[int, ...] = ()


class Peers(RankedShocks):
    title = "When did a stock start or stop moving with a group?"
    short_name = "Peers"
    family = FEW_STOCKS
    explanation = "Lasting shifts in who moves with whom, beyond the market."
    kind = SHIFT
    noun = "peer change"
    default_events = 12
    why_no_test = "Real correlations always drift, so a test would call nearly all of them significant."

    @cached_property
    def quantity(self) -> Quantity:
        return Quantity(
            "correlation with the group",
            "Figures are correlations of simple returns with the mean return of the group's other stocks, once each "
            f"has been regressed on {self.market.name}.",
            in_percent=False,
            directions=("Joined", "Left"),
        )

    def find_shocks(self) -> list[Shock]:
        returns = self.prepared.returns
        if (stocks := int((returns.count() >= 2 * FEWEST_ROWS).sum())) < FEWEST_STOCKS:
            raise SlcoreError(
                f"Peer changes need at least {FEWEST_STOCKS} stocks with {2 * FEWEST_ROWS} returns each, and there are "
                f"{stocks}. Add stocks, or widen the range."
            )
        residuals = scaled_residuals(returns.to_numpy(), self.market_log_returns())
        stories = find_stories(residuals, groups_of(residuals, self.prepared.panel.directory.loc[self.tickers]))
        changes = list(filter(None, map(self._change, stories)))
        years = years_searched(self.dates)
        return [replace(change, years=years / rank) for rank, change in enumerate(changes, 1)]

    def _change(self, story: Story) -> PeerChange | None:
        """Keep the stocks of a story whose plain correlations bear it out, if there are any."""
        lead = story.lead
        if not (z := self._borne_out(lead, lead.position)):
            return None
        other = {} if story.other is None else self._borne_out(story.other, lead.position)
        others = tuple(column for column in other if column in z)
        stop = compared_rows(lead.position, len(self.dates))[1].stop
        change = PeerChange(
            lead.position, lead.position, stop, lead.score, tuple(z), tuple(z.values()), 0.0, lead.group
        )
        if story.other is None or not others or not set(story.other.group).isdisjoint(z):
            return change
        return replace(change, other_columns=others, other_peers=story.other.group)

    def _borne_out(self, step: Step, position: int) -> dict[int, float]:
        """Give the z of each of a step's stocks whose plain correlation changed its way at this position."""
        before, after = self._correlations_around(position, np.array(step.stocks), step.group)
        low, high = (before, after) if step.joined else (after, before)
        holds = (high - low >= LEAST_CHANGE) & (high >= LEAST_CORRELATION)
        return {column: z for column, z, is_kept in zip(step.stocks, step.z, holds, strict=True) if is_kept}

    def _correlations_around(self, position: int, columns: Ints, group: tuple[int, ...]) -> tuple[Floats, Floats]:
        before, after = compared_rows(position, len(self.dates))
        return self._correlations(before, columns, group), self._correlations(after, columns, group)

    def _correlations(self, rows: slice, columns: Ints, group: tuple[int, ...]) -> Floats:
        """Compute each stock's partial correlation with the group's mean return, given the market's."""
        returns = self.moves.simple[rows, columns]
        mean = column_means(self.moves.simple[rows, list(group)].T)
        absent = 0 * (returns + mean[:, None] + self.moves.market[rows, None])
        own, peers, market = (each + absent for each in (returns, mean[:, None], self.moves.market[rows, None]))
        own, peers, market = (each - column_means(each) for each in (own, peers, market))
        with np.errstate(invalid="ignore", divide="ignore"):
            own, peers = (
                each - market * column_means(each * market) / column_means(market**2) for each in (own, peers)
            )
            return column_means(own * peers) / np.sqrt(column_means(own**2) * column_means(peers**2))

    def _figures_with(self, position: int, columns: tuple[int, ...], group: tuple[int, ...]) -> Figures:
        """Measure some stocks with a group, before and after a position."""
        baseline, rows = compared_rows(position, len(self.dates))
        before, after = self._correlations_around(position, np.array(columns), group)
        return self.figures(np.array(columns), after, rows, before=before, baseline=baseline)

    def _most_typical_first(self, position: int, group: tuple[int, ...]) -> tuple[int, ...]:
        """Order a group's members by their correlation with it around a position."""
        before, after = compared_rows(position, len(self.dates))
        typical = self._correlations(slice(before.start, after.stop), np.array(group), group)
        return tuple(np.array(group)[np.argsort(-typical, kind="stable")].tolist())

    def event_figures(self, shock: Shock) -> Figures:
        return self._figures_with(shock.peak, shock.columns, shock.peers)

    def event(self, shock: Shock, place: int = 1) -> Event:
        other = None
        if isinstance(shock, PeerChange) and shock.other_columns:
            figures = self._figures_with(shock.peak, shock.other_columns, shock.other_peers)
            other = Tie(figures, self._most_typical_first(shock.peak, shock.other_peers))
        peers = self._most_typical_first(shock.peak, shock.peers)
        return replace(super().event(shock, place), end=self.dates[shock.peak], peers=peers, other_tie=other)

    def points(self, event: Event) -> tuple[Point, ...]:
        (point,) = super().points(event)
        return (replace(point, before=compared_rows(point.position, len(self.dates))[0]),)

    def selection_days(self, event: Event) -> tuple[pd.Timestamp, pd.Timestamp]:
        first, last = self.dates[event.figures.all_rows][[0, -1]]
        return first, last

    def before_and_after(self, event: Event, tickers: list[str]) -> tuple[Floats, Floats]:
        return self._correlations_around(event.figures.rows.start, self.tickers.get_indexer(tickers), event.peers)

    def close_up(self, event: Event) -> Levels:
        """Follow every stock's trailing correlation with the event's group."""
        figures = event.figures
        shown = figures.all_rows
        rows = slice(max(shown.start - TRAILING_ROWS, 0), shown.stop)
        returns = pd.DataFrame(self.moves.simple[rows], self.dates[rows], self.tickers)
        group = returns.iloc[:, list(event.peers)].mean(axis=1)
        market = pd.Series(self.moves.market[rows], returns.index)
        trailing = _trailing_partial_correlations(returns, group, market).loc[self.dates[shown.start] :]
        days = self.dates[[shown.start, figures.rows.start, shown.stop - 1]]
        rising = dict(zip(event.stocks, figures.rising.tolist(), strict=True))
        return Levels(trailing, figures.sides, days, self.quantity, counted(TRAILING_ROWS, self.period), rising)

    def neighbours(self, event: Event) -> pd.DataFrame:
        """List the stocks that were closest to the event's own before, and those that were after."""
        own = event.figures.columns
        others = np.setdiff1d(np.arange(len(self.tickers)), own)
        position = event.figures.rows.start
        around = self.moves.simple[max(position - FEWEST_ROWS, 0) : position + FEWEST_ROWS, others]
        others = others[np.isfinite(around).mean(axis=0) > 0.9]
        before, after = self._correlations_around(position, others, tuple(own))
        table = pd.DataFrame({"before": before, "after": after}, self.tickers[others])
        closest = table.loc[table["before"].nlargest(_CLOSEST).index.union(table["after"].nlargest(_CLOSEST).index)]
        return closest.iloc[np.argsort((closest["after"] - closest["before"]).to_numpy())]


def _trailing_partial_correlations(returns: pd.DataFrame, group: pd.Series, market: pd.Series) -> pd.DataFrame:
    """Compute each column's partial correlation with the `group` given the `market`, over `TRAILING_ROWS`."""
    absent = 0 * returns.add(group + market, axis=0)
    own, peers, whole = returns + absent, absent.add(group, axis=0), absent.add(market, axis=0)

    def mean(values: pd.DataFrame) -> pd.DataFrame:
        return values.rolling(TRAILING_ROWS, min_periods=TRAILING_ROWS // 2).mean()

    def covariance(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
        return mean(one * other) - mean(one) * mean(other)

    variance = covariance(whole, whole)
    own_beta, peers_beta = covariance(own, whole) / variance, covariance(peers, whole) / variance
    own_left = covariance(own, own) - own_beta**2 * variance
    peers_left = covariance(peers, peers) - peers_beta**2 * variance
    return (covariance(own, peers) - own_beta * peers_beta * variance) / (own_left * peers_left).clip(
        lower=1e-30
    ) ** 0.5
