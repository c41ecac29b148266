"""The date, stocks and market that a result's settings choose for an event study, with a default for each."""

from datetime import date

from slcore.analysis import selection
from slcore.analysis.result import Result
from slcore.analysis.settings import GROUPS, STUDY_LISTS
from slcore.questions.events import Event


def day(result: Result) -> date | None:
    """Choose day 0 of a study on one date: by default, the first day that the event's sentence tells of.

    A link may instead name one of the event's other change-points, which is then day 0.
    """
    settings = result.settings
    if settings.study_date:
        return settings.study_date
    if (focus := selection.focus(result)) is None:
        return None
    change_points = (result.question.dates[point.position].date() for point in focus.points)
    linked = [day for day in change_points if str(day) == settings.event != focus.key]
    return linked[0] if linked else focus.day.date()


def event(result: Result) -> Event | None:
    """Find the detected event on that day, if there is one."""
    if result.settings.study_date is None:
        return selection.focus(result)
    return selection.on_day(result, result.settings.study_date)


def groups(result: Result) -> list[str]:
    """The keys of `GROUPS` on offer. Only a detected event has affected stocks."""
    detected = event(result)
    return [name for name in GROUPS if name != "affected" or (detected and detected.stocks)]


def group(result: Result) -> str:
    """Which stocks are studied on that day. All of them would be their own market, unless there is an index."""
    if result.settings.group in groups(result):
        return result.settings.group
    return "sector" if result.dataset.market is None and market(result) is None else "all"


def sectors(result: Result) -> list[str]:
    return sorted(set(result.dataset.directory["sector"]))


def sector(result: Result) -> str:
    known = sectors(result)
    return str(result.settings.sector) if result.settings.sector in known else known[0]


def market(result: Result) -> str | None:
    """The column that the user chose as the market, if these prices have it."""
    return result.settings.market if result.settings.market in result.dataset.prices.columns else None


def subject(result: Result) -> str:
    """What is studied, for a title."""
    if result.settings.study != "date":
        return STUDY_LISTS[result.settings.study]
    detected, chosen = event(result), day(result)
    name = selection.name(result, detected) if detected else result.settings.label(str(chosen))
    return f"{chosen or ''} {name}".strip()
