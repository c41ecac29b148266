"""What a reader of Explore is likely to ask for next, worked out while they read."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from slcore.analysis.results import result_of
from slcore.data import cache
from slcore.holdings.survey import surveyed_recipes
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import Panel
from slcore.present.figures import threshold_map
from slcore.progress import silent
from slcore.questions import QUESTIONS
from slcore.questions.question import Threshold
from slcore.settings import Settings
from slcore_app.explore import chart_parts
from slcore_app.shared import fits, session, state, surveys
from slcore_app.shared.background import BACKGROUND, Job

_SLIDER_STEP = 0.8  # each threshold whose events are prepared is this share of the last
_MOST_SLIDER_STEPS = 40
_MAP_DEPTH = 4  # the map reaches at most about this many times below the slider's end


def plan_first_page() -> None:
    """Prepare Explore as it opens from an address that sets nothing."""
    settings = Settings()
    BACKGROUND.plan("first page", [_question(session.stored_loader(settings, cache.stamp()), settings)])


def plan(panel: Panel) -> None:
    """Prepare the rest of the slider, then the other questions, and then the Stock and Portfolio pages.

    Of a large panel, only as many questions are fitted as can be kept beside the reader's own latest fits.
    """
    settings = state.current()
    others = [state.after(settings, recipe=recipe) for recipe in QUESTIONS if recipe != settings.fit.recipe]
    has_room_for_all = fits.room_for(panel) > len(QUESTIONS)
    if not has_room_for_all:
        others = others[: fits.room_for(panel) - fits.FEWEST_FITS]
    fits.keep_longest(panel, [each.fit for each in (settings, *others)])
    long_jobs = [_question(session.loader(each), each) for each in others]
    if has_room_for_all:
        adjusted = session.loader(settings, adjusted=True)
        long_jobs += [_surveyed(adjusted, settings.fit.benchmark, recipe) for recipe in surveyed_recipes()]
    jobs = [_slider(panel, settings), *long_jobs]
    BACKGROUND.plan((panel, settings.fit, replace(settings.threshold, c=None)), jobs)


def drop_if_prices_changed() -> None:
    """Drop all that was planned, if this tab has other prices than in its last run."""
    prices = state.current().source, state.cache_stamp(), id(st.session_state.get("upload"))
    if st.session_state.get("prices planned for", prices) != prices:
        BACKGROUND.plan("nothing", [])
    st.session_state["prices planned for"] = prices


def _slider(panel: Panel, settings: Settings) -> Job:
    """Search and describe the change-points from the default threshold down to the slider's end."""
    question = fits.fit_for(panel, settings.fit).question
    most = threshold_map.MOST_POINTS
    lowest = question.lowest_threshold()
    c = question.default_threshold
    for _ in range(_MOST_SLIDER_STEPS):
        c = max(_SLIDER_STEP * c, lowest)
        while question.trace_further(most, c):
            yield
        answer = question.answer(Threshold(c), silent)
        if len(answer.positions) > most:
            break
        question.events(answer)  # the question keeps their parts, most of which nearby thresholds share
        yield
        if c == lowest:
            break
    while question.trace_further(most, lowest / _MAP_DEPTH):
        yield


def _question(load: Callable[[], Panel], settings: Settings) -> Job:
    """Do the slow parts of Explore under these settings."""
    panel = load()
    yield
    fit = fits.fit_for(panel, settings.fit)
    _ = fit.question
    yield
    result = result_of(fit, settings.threshold).shown(settings.view)
    for part in (chart_parts.thresholds, chart_parts.background, chart_parts.close_up):
        yield
        part(result)


def _surveyed(load: Callable[[], Panel], benchmark: str | None, recipe: str) -> Job:
    """Answer one question of the survey."""
    panel = load()
    yield
    surveys.survey(against_setting(panel, benchmark)).ask(recipe)
