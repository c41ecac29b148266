"""Every question put to one panel, so that a stock or a portfolio can be looked up in all their events.

A survey depends on no chosen question, threshold, filter or period. It searches all the dates with the
defaults, and asks each question for a number of events that grows with the length of the prices.
"""

import threading
from collections.abc import Collection, Hashable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from slcore.analysis.fitting import shared_fit
from slcore.analysis.results import Result, result_of
from slcore.errors import SlcoreError
from slcore.panel.frequency import rows_per_year
from slcore.panel.panel import Panel
from slcore.progress import Progress, silent
from slcore.questions import QUESTIONS
from slcore.questions.events import Event
from slcore.questions.question import FEW_STOCKS, ONE_COMPANY, WHOLE_MARKET, Question
from slcore.settings import FitSettings, Settings, ThresholdSettings, ViewSettings

MARKET_EVENTS_A_YEAR = 1.0
YEARS_PER_DEFAULT_EVENTS = 5.0
"""A question about a few stocks gives its default number of events for every this many years of 100 stocks or more."""
FULL_PANEL = 100
NEWS_PER_STOCK_YEAR = 0.15
MOST_EVENTS = 2000
QUESTIONS_AT_ONCE = 2
"""Much of a question runs on one core, so a second beside it shortens the wait."""


class Finding(NamedTuple):
    """One event, with the result that it is part of."""

    result: Result
    event: Event

    @property
    def link(self) -> Settings:
        """The settings under which Explore shows this event, selected."""
        question = self.result.question
        c = self.result.threshold
        if "alpha" not in question.options:  # a threshold only cuts a ranked list short, so the weaker need not show
            c = max(c, min(question.default_threshold, np.floor(100 * self.event.score) / 100))
        threshold = ThresholdSettings(c=float(c))
        return Settings(fit=self.result.fit.settings, threshold=threshold, view=ViewSettings(event=self.event.key))


def surveyed_recipes() -> list[str]:
    """List the questions that a survey asks: all but the repeat of a published study."""
    return [recipe for recipe, question in QUESTIONS.items() if not question.as_published]


def events_wanted(question: Question) -> int:
    """Decide how many of a question's strongest events a survey keeps."""
    rows_a_year = rows_per_year(question.dates)
    years = len(question.dates) / rows_a_year
    panel_share = min(len(question.tickers) / FULL_PANEL, 1)
    by_family = {
        WHOLE_MARKET: MARKET_EVENTS_A_YEAR * years,
        FEW_STOCKS: question.default_events * years / YEARS_PER_DEFAULT_EVENTS * np.sqrt(panel_share),
        ONE_COMPANY: NEWS_PER_STOCK_YEAR * question.prepared.listed.sum() / rows_a_year,
    }
    return int(np.clip(round(by_family[question.family]), 1, MOST_EVENTS))


class Survey:
    """The results of all `surveyed_recipes`, found on first use. It is safe to share among threads.

    `benchmark` is as in `FitSettings`.
    """

    def __init__(self, panel: Panel, benchmark: str | None = None) -> None:
        self.panel = panel
        self.benchmark = benchmark
        self.refusals: dict[str, str] = {}
        """Why each question that these prices cannot answer was not asked."""
        self._results: dict[str, Result] = {}
        self._locks = {recipe: threading.Lock() for recipe in surveyed_recipes()}

    @property
    def is_done(self) -> bool:
        """Whether every question has been answered or refused."""
        return len(self._results) + len(self.refusals) == len(surveyed_recipes())

    def results(self, progress: Progress = silent) -> dict[str, Result]:
        """Answer each question that these prices can, telling `progress` how many are done."""
        recipes = surveyed_recipes()
        waiting = [recipe for recipe in recipes if recipe not in self._results and recipe not in self.refusals]
        pool = ThreadPoolExecutor(QUESTIONS_AT_ONCE)
        try:
            answers = as_completed([pool.submit(self.ask, recipe) for recipe in waiting])
            for done in range(len(recipes) - len(waiting), len(recipes)):
                progress(done, len(recipes))
                next(answers).result()
        finally:  # if `progress` interrupts, the questions that have not begun wait for the next call
            pool.shutdown(wait=False, cancel_futures=True)
        return {recipe: self._results[recipe] for recipe in recipes if recipe in self._results}

    def findings(
        self, tickers: Collection[str], first: pd.Timestamp, last: pd.Timestamp, progress: Progress = silent
    ) -> list[Finding]:
        """List, by date, the events that name any of `tickers` and whose days lie after `first` and up to `last`."""
        wanted = set(tickers)
        found = [
            Finding(result, event)
            for result in self.results(progress).values()
            for event in result.events
            if first < event.days[0] and event.days[1] <= last and not wanted.isdisjoint(event.stocks)
        ]
        return sorted(found, key=lambda finding: finding.event.days)

    def ask(self, recipe: str) -> None:
        """Answer one question, unless another thread has done so meanwhile."""
        with self._locks[recipe]:
            if recipe in self._results or recipe in self.refusals:
                return
            try:
                fit = shared_fit(self.panel, FitSettings(recipe, benchmark=self.benchmark))
                c = fit.question.threshold_for(events_wanted(fit.question))
                self._results[recipe] = result_of(fit, ThresholdSettings(c=c))
            except SlcoreError as error:
                self.refusals[recipe] = str(error)


_IN_USE: "WeakValueDictionary[tuple[Hashable, ...], Survey]" = WeakValueDictionary()


def survey_of(panel: Panel) -> Survey:
    """Return a survey of these prices: one that a caller still holds if there is one, and otherwise a new one."""
    return _IN_USE.setdefault(panel.identity, Survey(panel))
