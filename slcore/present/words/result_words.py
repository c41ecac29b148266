"""The words around a result's figures."""

from datetime import date

from slcore.analysis import filters, selection
from slcore.analysis.results import Result, ShownResult
from slcore.analysis.study_choice import StudyChoice
from slcore.panel.reasons import Cause
from slcore.phrases import counted, date_span, first_sentence
from slcore.present.words import calendar, event_words, filing_words
from slcore.present.words.names import names_in
from slcore.questions.events import MARKET_WIDE, Event
from slcore.questions.filed import filed_by
from slcore.settings.choices import STUDY_LISTS

NO_CAUSE = "An event says when prices changed, not why."


def headline(result: Result) -> tuple[str, str]:
    """Write a title that counts the events, and a lead that tells the strongest."""
    question = result.question
    events = result.events
    stocks = counted(len(question.tickers), names_in(result.panel).noun)
    scope = f"{stocks}, {question.dates[0]:%b %Y} to {question.dates[-1]:%b %Y}"
    if not events and result.asked.alpha is not None:
        return f"No significant change in {scope}", "That is an answer: nothing here outlasts the noise."
    if not events:
        return f"No event in {scope}", "Lower the threshold to see weaker candidates."
    top = selection.ranked(result)[0]
    lead = f"The strongest, {top.when}: {sentence(result, top)}"
    return f"{counted(len(events), 'event')} in {scope}", lead + (" It may be a data fault." if top.suspect else "")


def skewed_stocks(result: Result) -> int:
    """Count the stocks that the skewness filter left out."""
    return sum(reason.cause is Cause.SKEWED for reason in result.question.prepared.left_out.values())


def left_out_note(result: Result) -> str:
    """Explain why the headline counts fewer stocks than the prices have, if it does."""
    left_out = len(result.question.prepared.left_out)
    skewed = skewed_stocks(result)
    of_all = f"of the {counted(len(result.tickers) + left_out, names_in(result.panel).noun)}"
    if not skewed:
        return f"{left_out:,} {of_all} {'was' if left_out == 1 else 'were'} left out." if left_out else ""
    others = f", and {left_out - skewed:,} more went for other reasons" if left_out > skewed else ""
    return f"The skewness filter left out {skewed:,} {of_all}{others}."


def dating_note(result: Result) -> str:
    """Say that the skewed stocks date no change, if there are any."""
    if not (skewed := len(result.question.prepared.skewed)):
        return ""
    dating = counted(len(result.tickers) - skewed, names_in(result.panel).noun)
    everyone = f"{len(result.tickers):,}"
    return f"The dates come from the {dating} with the least skewed returns, and all {everyone} are tested at them."


def filter_note(result: ShownResult, events: list[Event]) -> str:
    """Say what the table's filters left, which are these `events`. Say nothing if all are left."""
    stocks = filters.searched_stocks(result)
    total = counted(len(result.events), "event")
    if stocks == []:
        return f"No ticker or company here matches “{result.view.search.strip()}”."
    if stocks and len(stocks) == 1:
        (ticker,) = stocks
        if ticker in result.left_out:
            return f"{ticker} was not analysed: {result.left_out[ticker]}."
        if not any(ticker in event.stocks for event in result.events):
            return f"{ticker} was part of none of the {total}. Lower the threshold, or ask another question."
        return f"{len(events):,} of {total}, with {ticker}'s own figures."
    return f"{len(events):,} of {total}." if len(events) < len(result.events) else ""


def significance_note(result: Result) -> str:
    """Say what the events on show can be taken to mean."""
    question = result.question
    strongest = f"At c = {result.threshold:,.6g} these are the strongest {question.noun}s."
    if "alpha" not in question.options:
        return f"{strongest} Rarity is how often these prices scored as high; it is not a test."
    if result.asked.alpha is None:
        return f"{strongest} They have not been tested for significance."
    return (
        f"Tested at {100 * result.asked.alpha:g}% against the null that {question.null}. "
        f"A one-{question.period} shock is part of that null, so only a change that lasts can be significant."
    )


def name(result: ShownResult, event: Event) -> str:
    """Give the user's label, and otherwise the name of the event's stocks, if they have one."""
    return selection.label(result, event) or event_words.name(result.question, event, names_in(result.panel))


def after_filing(result: Result, event: Event) -> str:
    """Write what one company's move came after, as in "after its earnings release", or an empty string."""
    filed = filed_by(result.question, event) if len(event.stocks) == 1 else []
    return filing_words.after(filed[0]) if filed else ""


def title(result: ShownResult, event: Event) -> str:
    """Write the days that the event's sentence tells of, and then its name."""
    filing = "" if selection.label(result, event) else after_filing(result, event)
    return " ".join(filter(None, [event.when, name(result, event), filing]))


def sentence(result: Result, event: Event) -> str:
    """Say what the event's stocks did."""
    return event_words.sentence(result.question, event, names_in(result.panel))


def details(result: Result, event: Event) -> str:
    """Write the sentences that follow the event's first."""
    return event_words.details(result.question, event)


def study_subject(choice: StudyChoice) -> str:
    """Say what an event study is of, for its title."""
    if choice.settings.study != "date":
        return STUDY_LISTS[choice.settings.study]
    subject = name(choice.result, choice.event) if choice.event else choice.view.label(str(choice.day))
    return f"{choice.day or ''} {subject}".strip()


def nearby(result: Result, day: date, days: int = 7, until: date | None = None) -> str:
    """Name a well-known date within that many days of `day`, or of the span `until` then, if the prices are real."""
    return "" if result.panel.simulated else calendar.nearby(day, days, until)


def context(result: Result, event: Event) -> str:
    """Name a well-known date near the event, if there is one.

    The listed dates are the whole market's, so they must be closer to bear on a few stocks.
    """
    known = nearby(result, event.day.date(), 7 if event.breadth == MARKET_WIDE else 3, event.days[1].date())
    return f"Nearby, from a model-labelled list (context, not cause): {known}." if known else ""


def source(result: Result, event: Event | None = None) -> str:
    """Write the line under a picture that is shown alone."""
    first, last = result.question.dates[[0, -1]] if event is None else event.days
    when = date_span(first, last)
    return " ".join(filter(None, [f"{when}.", first_sentence(result.panel.caption), "Drawn with slcore."]))
