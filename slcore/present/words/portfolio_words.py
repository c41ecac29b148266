"""A portfolio in words: what it would have gone through, what each event did to it, and where its risk is."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slcore.holdings.book import Book, Day
from slcore.holdings.clusters import LEAST_CORRELATION, MOST_GROUPED, Cluster, recent_returns, risk_shares
from slcore.holdings.impacts import Impact
from slcore.holdings.risk import trailing_rows
from slcore.holdings.scenarios import LEAST_FALL, Scenario
from slcore.holdings.survey import Finding, Survey
from slcore.phrases import counted, date_span, first_sentence, listed, percent, some, spelled
from slcore.present.words import event_words, fault_words, filing_words, market_words, result_words, weight_words
from slcore.present.words.names import MOST_LISTED, names_in
from slcore.present.words.sentences import gained, verb
from slcore.questions import QUESTIONS
from slcore.questions.events import MARKET_WIDE

NO_RECORD = (
    "This is no record of your account. It holds the weights constant through the past, with no trading costs, "
    "and stocks that are held today are often those that did well."
)
SHOCK_METHOD = (
    "The portfolio's return is the sum of each weight times that holding's return over the event's days. The part from "
    "the event's own stocks sums only those that it names. Days that two questions found are told once."
)
SCENARIO_METHOD = (
    "Today's weights are bought at the first close and held to the second. The market's falls are those of "
    f"{LEAST_FALL:.0%} or more in all the prices, and their names are model-labelled. A holding with no price then is "
    "estimated from its beta and its peers."
)
_MOST_NAMED = 5
_DAYS_A_YEAR = 365.25


def headline(book: Book) -> str:
    """Say what the holdings would have made, and for how much of them that speaks."""
    who = weight_words.covered(book.weighed, "these holdings")
    total = book.levels.iloc[-1] - 1
    made = gained(total) + weight_words.currency(book.weighed, book.source)
    told = f"{who[0].upper()}{who[1:]} would have {made} from {date_span(book.period.first, book.period.last)}"
    return f"{told}, at weights {scaling}" if (scaling := weight_words.scaling(book.weighed)) else told


def summary(book: Book) -> str:
    """Give the return over the period beside the market's, and the worst fall from a peak."""
    period = book.period
    gain = _gain(book.levels) + weight_words.currency(book.weighed, book.source)
    told = f"From {date_span(period.first, period.last)}, {weight_words.subject(book.weighed)} would have {gain}"
    if period.market is not None and book.market_levels is not None:
        told += market_words.beside(period.market, _gain(book.market_levels), book.weighed.currency)
    doubt = fault_words.doubtful(period, book.weights.index)
    return " ".join(filter(None, [f"{told}.", _worst_fall(book), weight_words.left_out(book.weighed), doubt]))


def _worst_fall(book: Book) -> str:
    """Tell the worst fall from a peak and whether it was made up, or return an empty string if there was none."""
    if (fall := book.fall) is None:
        return ""
    regained = "not made up by the end" if fall.recovered is None else f"made up by {fall.recovered:%Y-%m-%d}"
    when = date_span(fall.peak, fall.trough)
    return f"The worst fall was {percent(fall.depth)}, from {when}, and was {regained}."


def _gain(levels: pd.Series) -> str:
    """Word the total return of levels that start at 1, with its yearly rate if they span two years or more."""
    total = levels.iloc[-1] - 1
    years = (levels.index[-1] - levels.index[0]).days / _DAYS_A_YEAR
    yearly = f" ({percent(levels.iloc[-1] ** (1 / years) - 1)} a year)" if years >= 2 else ""
    return gained(total) + yearly


def cautions(book: Book) -> list[str]:
    """List what a reader must know beside the summary: mended and missing prices."""
    mended = fault_words.mended(replace(book.period, panel=book.source), book.weights.index)
    return list(filter(None, [mended, *_listing_notes(book), *book.period.notes]))


def warnings(book: Book) -> list[str]:
    """List all that a program's user should hear of: what is left out, the `cautions` and the notes on the weights."""
    return list(filter(None, [weight_words.left_out(book.weighed), *cautions(book), *book.weighed.notes]))


def _listing_notes(book: Book) -> list[str]:
    """Name the holdings whose prices start after the period does, or end before it."""
    spans = book.priced_spans
    late = spans.loc[spans["first"] > book.period.first, "first"]
    losses = book.period.panel.losses
    lost = losses[losses.index.isin(spans.index) & (losses <= book.period.last)]
    ended = spans.loc[(spans["last"] < book.period.last) & ~spans.index.isin(lost.index), "last"]
    found = [f"The price of {ticker} is 0 from {day:%Y-%m-%d}, which is a total loss." for ticker, day in lost.items()]
    for days, way, when in ((late, "start late", "Until then"), (ended, "end early", "From then on")):
        if len(days):
            named = some([f"{ticker} ({day:%Y-%m-%d})" for ticker, day in days.items()], _MOST_NAMED)
            found.append(f"Prices {way} for {named}. {when} the weight counts as cash, which earns nothing.")
    return found


def source(book: Book) -> str:
    """Write the line under a picture that is shown alone."""
    when = date_span(book.period.first, book.period.last)
    caption = first_sentence(book.period.panel.caption)
    parts = [f"{when}.", "Constant weights, not an account's record.", caption, "Drawn with slcore."]
    return " ".join(filter(None, parts))


def impact_name(impact: Impact) -> str:
    """Name an event by its companies or its industry, or else as the whole market's."""
    return "; ".join(dict.fromkeys(finding_name(finding, impact.stocks) for finding in impact.findings))


def finding_name(finding: Finding, held: list[str]) -> str:
    """Name one question's event by the side that the largest of its `held` stocks is on."""
    result, event = finding
    is_the_market = event.breadth == MARKET_WIDE and not result.question.against_market
    unnamed = "The whole market" if is_the_market else "Many stocks"
    largest = next((ticker for ticker in held if ticker in event.stocks), "")
    return event_words.name(result.question, event, names_in(result.panel), largest) or unnamed


def impact_days(impact: Impact) -> str:
    """Write a shock's days, or the first day of a lasting shift."""
    return date_span(impact.first, impact.first if impact.is_shift else impact.last)


def what_happened(impact: Impact) -> str:
    """Say what the holdings in an event did, and then all its stocks, in the words of the questions that found it."""
    told = [(result_words.sentence(result, event), event_words.caution(event)) for result, event in impact.findings]
    filed = zip(impact.stocks, impact.filed, strict=False)
    filings = [f"For {ticker}, that came {filing_words.after(each)}." for ticker, each in filed if each.topic]
    return " ".join(filter(None, [_own_part(impact), *(text for pair in told for text in pair), *filings]))


def _own_part(impact: Impact) -> str:
    """Give the figures of an event's largest holdings, unless its own sentence names each of its stocks."""
    result, event = impact.lead
    figures = event.figures
    if len(figures.stocks) <= MOST_LISTED and set(figures.stocks) <= set(impact.stocks):
        return ""
    if figures.is_move:
        changes = [f"{ticker} {verb(move > 0)} {percent(move)}" for ticker, move in impact.moves]
        return f"Of the holdings, {listed(changes[:MOST_LISTED])}."
    quantity = result.question.quantity
    places = [figures.stocks.index(ticker) for ticker in impact.stocks if ticker in figures.stocks][:MOST_LISTED]
    levels = [(figures.stocks[place], figures.before[place], figures.after[place]) for place in places]
    changes = [f"from {quantity.text(old)} to {quantity.text(new)} for {ticker}" for ticker, old, new in levels]
    return f"Of the holdings, {quantity.name} went {listed(changes)}."


def came_together(book: Book, impacts: list[Impact]) -> list[str]:
    """Tell the latest few events in which holdings came to move with a group that has other holdings."""
    told = {}
    for result, event in (each for impact in impacts for each in (*impact.findings, *impact.overlapping)):
        movers = [ticker for ticker in event.stocks if ticker in book.weights]
        members = [ticker for ticker in result.question.tickers[list(event.peers)] if ticker in book.weights]
        if members and not event.figures.is_move and event.figures.rising[0]:
            group = f"a group of {len(event.peers)} stocks that has {some(members, _MOST_NAMED)}"
            told[event.date, event.key] = f"From {event.when}, {listed(movers)} moved more with {group}."
    return [told[key] for key in sorted(told)[-MOST_LISTED:]]


def scenarios_finding(book: Book, scenarios: list[Scenario]) -> str:
    """Tell the scenario in which the portfolio does worst."""
    if not (known := [scenario for scenario in scenarios if not np.isnan(scenario.portfolio_return)]):
        if book.period.market is None:
            return "There is no market whose falls could be found."
        return f"The market has no fall of {LEAST_FALL:.0%} or more in these prices."
    worst = min(known, key=lambda scenario: scenario.portfolio_return)
    made = gained(worst.portfolio_return)
    who = weight_words.covered(book.weighed, "today's portfolio")
    told = f"At worst, {who} would have {made}, from {date_span(worst.start, worst.end)} ({worst.name})."
    if worst.estimated:
        told += f" For {percent(worst.estimated)} of the weight, which had no prices then, the return is estimated."
    return told


def effect(impact: Impact) -> str:
    """Say what an event would have done to the portfolio."""
    if impact.is_shift:
        return _risk_change(impact)
    own = listed(impact.stocks) if len(impact.stocks) <= _MOST_NAMED else f"{len(impact.stocks)} holdings"
    return (
        f"The portfolio would have {gained(impact.portfolio_return)}, "
        f"with {percent(impact.contribution, signed=True)} from {own}."
    )


def _risk_change(shift: Impact) -> str:
    """Give the portfolio's volatility and beta on each side of a lasting shift."""
    before = shift.before
    after = shift.after
    if np.isnan(before.volatility + after.volatility):
        return "The portfolio has too few returns to compare the two sides."
    told = f"The portfolio's volatility went from {percent(before.volatility)} to {percent(after.volatility)} a year"
    if not np.isnan(before.beta + after.beta):
        told += f", and its beta from {before.beta:.2f} to {after.beta:.2f}"
    return f"{told}, comparing {date_span(shift.first, shift.last)} with the time since {shift.baseline_from:%Y-%m-%d}."


def also_found(impact: Impact) -> str:
    """List the other questions' events that this one is told in place of."""
    return "; ".join(
        f"{finding.event.when} {finding_name(finding, impact.stocks)} ({finding.result.question.short_name})"
        for finding in impact.overlapping
    )


def shocks_finding(shocks: list[Impact]) -> str:
    """Name the costliest shock and the most rewarding one, from a list that starts with the costliest."""
    if not shocks:
        return "No shock that the questions found in this period names any of these holdings."
    told = [f"{spelled(len(shocks), 'shock').capitalize()} touched these holdings."]
    clear = [shock for shock in shocks if shock.is_clear]
    extremes = [
        *(("costliest", "taken", shock) for shock in clear[:1] if shock.contribution < 0),
        *(("best", "added", shock) for shock in clear[-1:] if shock.contribution > 0),
    ]
    told += [
        f"In the {word} ({impact_name(shock)}, {impact_days(shock)}), the holdings that it names would have {verb} "
        f"{percent(shock.contribution)}."
        for word, verb, shock in extremes
    ]
    return " ".join(told)


def shifts_finding(shifts: list[Impact]) -> str:
    """Count the lasting shifts, and tell the last of a list that is by date."""
    if not shifts:
        return "No lasting shift that the questions found in this period names any of these holdings."
    count = spelled(len(shifts), "lasting shift").capitalize()
    return f"{count} touched these holdings, most recently on {impact_days(shifts[-1])}. {effect(shifts[-1])}"


def unasked(survey: Survey) -> list[str]:
    """Say which questions these prices could not answer, and why."""
    by_reason: dict[str, list[str]] = {}
    for recipe, reason in survey.refusals.items():
        by_reason.setdefault(reason, []).append(QUESTIONS[recipe].short_name)
    return [f"Not asked: {', '.join(names)}. {reason}" for reason, names in by_reason.items()]


def drivers(day: Day) -> str:
    """List the holdings behind a day, each with what it added to the portfolio's return."""
    return ", ".join(f"{ticker} {percent(part, signed=True)}" for ticker, part in day.drivers.items())


def days_finding(book: Book) -> str:
    """Give the worst and the best day, with the holding that did most to each."""
    losses = [day for day in book.days if day.portfolio_return < 0]
    gains = [day for day in book.days if day.portfolio_return > 0]
    told = [
        f"The {word} {book.period.unit} was {day.date:%Y-%m-%d}, at {percent(day.portfolio_return, signed=True)}, "
        f"led by {day.drivers.index[0]}."
        for word, days in (("worst", losses[:1]), ("best", gains[-1:]))
        for day in days
    ]
    return " ".join(told) or "The portfolio's value never changed."


def risk_finding(book: Book) -> str:
    """Give the portfolio's volatility and beta at the end of the period."""
    now = book.risk.iloc[-1]
    window = counted(trailing_rows(book.history.index), book.period.unit)
    if np.isnan(now["volatility"]):
        return f"Beta and volatility need returns on half of the last {window}, and these prices have fewer."
    when = f"Over the {window} to {book.period.last:%Y-%m-%d}"
    told = f"{when}, the portfolio's volatility was {percent(now['volatility'])} a year"
    if np.isnan(now["beta"]):
        return f"{told}."
    market = f"{percent(now['market_volatility'])} for {book.period.market_name}"
    return f"{told}, against {market}, and its beta was {now['beta']:.2f}."


def holdings_finding(book: Book) -> str:
    """Name the holding that carries most of the portfolio's risk, or else the largest."""
    shares = risk_shares(book)
    if shares.isna().all():
        return f"The largest holding is {book.weights.index[0]}, at {_share(book.weights.iloc[0])}."
    ticker = shares.idxmax()
    weight = _share(book.weights[ticker])
    return (
        f"{ticker} carried the most risk {_recently(book)}: {_share(shares[ticker])} of it, with a weight of {weight}."
    )


def clusters_finding(book: Book, clusters: list[Cluster]) -> str:
    """Tell the riskiest group of holdings that move together, or say that there is none."""
    if recent_returns(book).empty:
        return "There are too few returns to say which holdings move together."
    if len(book.weights) == 1:
        return f"All the risk is in one stock, {book.weights.index[0]}."
    if not clusters:
        return f"No two positions gain and lose closely together: each pair's correlation is under {LEAST_CORRELATION}."
    cluster = clusters[0]
    tickers = cluster.tickers
    who = listed(tickers) if len(tickers) <= _MOST_NAMED else f"{len(tickers)} holdings, led by {listed(tickers[:3])},"
    told = (
        f"{who} moved together {_recently(book)}. They are {_share(cluster.weight)} of the portfolio and "
        f"{_share(cluster.risk_share)} of its risk. "
        f"On their worst {book.period.unit}, {cluster.worst_day:%Y-%m-%d}, they would have moved it "
        f"by {percent(cluster.worst_contribution, signed=True)}."
    )
    if (fall := cluster.fall) is None:
        return told
    return f"{told} As a group they fell {percent(fall.depth)} at worst, from {date_span(fall.peak, fall.trough)}."


def clusters_method(book: Book) -> str:
    """Say how the groups and the shares of risk are measured."""
    window = counted(trailing_rows(book.history.index), book.period.unit)
    largest = f" Only the largest {MOST_GROUPED:,} holdings are grouped." if len(book.weights) > MOST_GROUPED else ""
    return (
        f"Groups are joined while their mean correlation over the {window} to {book.period.last:%Y-%m-%d} is "
        f"{LEAST_CORRELATION} or more. Risk is the portfolio's variance over that time.{largest}"
    )


def _recently(book: Book) -> str:
    """Give the days over which shares of risk and correlations are measured."""
    return f"from {date_span(*recent_returns(book).index[[0, -1]])}"


def _share(fraction: float) -> str:
    """Write a share in percent, with a sign only if it is negative."""
    return percent(fraction, signed=fraction < 0)
