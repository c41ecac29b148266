"""Reading the figures out of an event's sentences, and checking each against the prices.

A clause is struck out once it is checked. No figure may be left at the end, so a new kind of clause fails until it is
understood here.
"""

import re

import numpy as np
import pandas as pd
import pytest

WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
COUNT = rf"(?i:{'|'.join(WORDS)}|[\d,]+)"
DATE = r"\d{4}-\d\d-\d\d"
FIGURE = r"[+−]?[\d,]*\d(?:\.\d+)?%?"
SPAN = rf"(?:in|over) (?P<rows>{COUNT}) days?"
MEAN = "(?P<mean> on average)?"
MOVED = rf"(?P<verb>rose|fell) (?P<size>{FIGURE}){MEAN}"
TICKER = r"[A-Z][A-Z\d-]*"
OTHERS = rf"(?P<others>(?:(?:,| and) {TICKER} {FIGURE})*)"
AGAINST = "(?P<against> against (?P<market>the average stock|the S&P 500))?"


def count(text):
    return WORDS.index(text.lower()) if text.isalpha() else int(text.replace(",", ""))


def assert_rounds_to(value, text):
    """`text` is `value` to the digits that it shows."""
    digits = text.replace("−", "-").replace(",", "").removesuffix("%")
    scale, decimals = 100 if text.endswith("%") else 1, len(digits.partition(".")[2])
    assert scale * value == pytest.approx(float(digits), abs=0.5001 * 10.0**-decimals), text


def assert_moved(value, clause):
    assert (value > 0) == (clause["verb"] in ("rose", "risen"))
    assert_rounds_to(abs(value), clause["size"])


class Text:
    def __init__(self, text):
        self.left = text

    def take(self, pattern):
        if found := re.search(pattern, self.left):
            self.left = self.left[: found.start()] + self.left[found.end() :]
        return found

    def assert_no_figure_left(self):
        assert not re.search(rf"\d|\b({'|'.join(WORDS[2:])})\b", self.left, re.I), self.left


def assert_mean_moved(values, clause):
    assert bool(clause["mean"]) == (len(values) > 1)
    assert_moved(values.mean(), clause)


def side(clause, changes):
    """The stocks that went a clause's way. It must count them, or else name each."""
    subject = clause["who"]
    tickers = changes.index[changes > 0 if clause["verb"] == "rose" else changes < 0].tolist()
    if counted := re.match(rf"({COUNT}) (simulated )?stocks", subject):
        assert count(counted[1]) == len(tickers)
        if leaders := re.search(r"led by ([A-Z\d-]+) and ([A-Z\d-]+),", subject):
            assert list(leaders.groups()) == tickers[:2]
    else:
        assert [subject, *re.findall(TICKER, clause["others"])] == tickers
    return tickers


def check_side(clause, moves):
    """A named stock has its own figure, and a group's is called a mean."""
    tickers = side(clause, moves)
    others = re.findall(rf"({TICKER}) ({FIGURE})", clause["others"])
    assert_mean_moved(moves[tickers[:1] if others else tickers], clause)
    for ticker, size in others:
        assert_rounds_to(abs(moves[ticker]), size)
    return tickers


def check_move(text, event, market):
    """Returns the leading stocks, and whether the move is against the market."""
    first, last = event["measured_from"], event["measured_to"]
    main = text.take(rf"^(?P<who>.+?) {MOVED}{OTHERS}{AGAINST} {SPAN}(, (on|to) (?P<day>{DATE}))?")
    against = bool(main["against"])
    assert main["market"] in (None, market.name)
    moves = market.move(first, last, against)[event["stocks"]]
    leading = check_side(main, moves)
    assert event["move"] == pytest.approx(moves[leading].mean())
    assert count(main["rows"]) == market.rows(first, last)
    if main["day"]:
        assert pd.Timestamp(main["day"]) == last
    else:
        assert (first, last) == (event["start"], event["end"])
    if other := text.take(rf", while (?P<who>.+?) {MOVED}{OTHERS}"):
        check_side(other, moves)
    else:
        assert len(leading) == len(moves) or event["breadth"] == "market-wide"
    who = r"(They|Those that \w+|[A-Z\d-]+)"
    had = rf"had (?P<verb>risen|fallen) (?P<size>{FIGURE}){MEAN}"
    if leg := text.take(rf"{who} then {MOVED}{AGAINST} {SPAN}"):
        days = market.shifted(last, 1), market.shifted(last, count(leg["rows"]))
    elif leg := text.take(rf"{who} {had}{AGAINST} {SPAN}, \w+ (?P<day>{DATE})"):
        days = market.shifted(first, -count(leg["rows"])), market.shifted(first, -1)
        assert pd.Timestamp(leg["day"]) == days[1]
    if leg:
        assert bool(leg["against"]) == against
        assert_mean_moved(market.move(*days, against)[leading], leg)
    return leading, against


def check_level(text, event, market):
    name = max((name for name in market.levels if text.left.startswith(f"The {name} of ")), key=len)
    level, first = market.levels[name], event["measured_from"]
    before = level(event["baseline_from"], market.shifted(first, -1))[event["stocks"]]
    after = level(first, event["measured_to"])[event["stocks"]]
    change = rf"(?P<who>.+?) (?P<verb>rose|fell) from (?P<before>{FIGURE}) to (?P<after>{FIGURE})"
    change += rf"( a year)?{MEAN}(?P<others>(?:(?:,| and) that of {TICKER} from {FIGURE} to {FIGURE})*)"
    if name == "beta":
        assert text.take(f" against {market.name}")
    clauses = text.take(rf"^The {name} of {change}"), text.take(rf", while that of {change}")
    for clause in filter(None, clauses):
        tickers = side(clause, after - before)
        others = re.findall(rf"({TICKER}) from ({FIGURE}) to ({FIGURE})", clause["others"])
        subject = tickers[:1] if others else tickers
        assert bool(clause["mean"]) == (len(subject) > 1)
        for stocks, old, new in [(subject, clause["before"], clause["after"]), *others]:
            assert_rounds_to(np.mean(before[stocks]), old)
            assert_rounds_to(np.mean(after[stocks]), new)
        if clause is clauses[0]:
            assert [event["before"], event["after"]] == pytest.approx([before[tickers].mean(), after[tickers].mean()])
    if span := text.take(rf" for ({COUNT}) days?"):
        assert count(span[1]) == market.rows(first, event["measured_to"])
    check_rows_compared(text, event, market)


def check_tie(text, opening, event, group, market):
    """Returns the stocks' correlations before and after."""
    levels = rf"(?P<levels>(?:(?:, | and )?from {FIGURE} to {FIGURE}(?: for {TICKER}| on average)?)+)"
    beyond = rf"(?:\. Beyond {market.name}, the correlation went|:)"
    clause = text.take(rf"{opening}, (?P<who>.+?) moved (?P<way>more|less) with (?P<group>.+?){beyond} {levels}\.")
    stocks, first = re.split(", | and ", clause["who"]), event["measured_from"]
    before = market.correlations(event["baseline_from"], market.shifted(first, -1), stocks, group)
    after = market.correlations(first, event["measured_to"], stocks, group)
    assert ((after > before) == (clause["way"] == "more")).all()
    assert set(stocks) <= set(event["stocks"]) and set(stocks).isdisjoint(group)
    if size := re.match(rf"({COUNT}) (simulated )?stocks", clause["group"]):
        assert count(size[1]) == len(group)
    else:
        assert re.split(", | and ", clause["group"]) == group
    for old, new, ticker, mean in re.findall(
        rf"from ({FIGURE}) to ({FIGURE})(?: for ({TICKER})|( on average))?", clause["levels"]
    ):
        subject = [ticker] if ticker else stocks
        assert bool(mean) == (len(subject) > 1)
        assert_rounds_to(before[subject].mean(), old)
        assert_rounds_to(after[subject].mean(), new)
    return before, after


def check_peers(text, event, market):
    """`event` also has the `other_peers` of any second group."""
    before, after = check_tie(text, f"^From {event['measured_from']:%F}", event, event["peers"], market)
    assert list(before.index) == event["stocks"]
    assert [event["before"], event["after"]] == pytest.approx([before.mean(), after.mean()])
    if event["other_peers"]:
        check_tie(text, "At the same time", event, event["other_peers"], market)
    check_rows_compared(text, event, market)


def check_rows_compared(text, event, market):
    first = event["measured_from"]
    if compared := text.take(rf"This compares the ({COUNT}) days? from ({DATE}) with the ({COUNT}) before"):
        assert (count(compared[1]), pd.Timestamp(compared[2])) == (market.rows(first, event["measured_to"]), first)
        assert count(compared[3]) == market.rows(event["baseline_from"], first) - 1


def check_details_of_a_move(text, event, market, leading, against):
    if span := text.take(rf"The whole episode ran from ({DATE}) to ({DATE})"):
        assert list(map(pd.Timestamp, span.groups())) == [event["start"], event["end"]]
    who = rf"(they|those (?P<stocks>{COUNT})|[A-Z\d-]+)"
    if day := text.take(rf"On the strongest day, (?P<day>{DATE}), {who} {MOVED}{AGAINST}"):
        assert pd.Timestamp(day["day"]) == event["date"]
        assert day["market"] == (market.name if against else None)
        assert count(day["stocks"] or str(len(leading))) == len(leading)
        assert_mean_moved(market.move(event["date"], event["date"], against)[leading], day)
    peers = text.take(rf"Its ((?P<count>{COUNT}) )?closest peers?, (?P<who>.+?), {MOVED}{AGAINST}")
    if peers:
        assert peers["market"] == market.name
        tickers = re.split(", | and ", peers["who"])
        assert len(tickers) == count(peers["count"] or "one")
        assert_mean_moved(market.move(event["start"], event["end"], True)[tickers], peers)


def check_rarity(text, years):
    if rare := text.take(r"about once in (\d+) years"):
        assert_rounds_to(years, rare[1])
    elif often := text.take(r"about (once|twice|\d+ times) a year"):
        times = {"once": "1", "twice": "2"}.get(often[1], often[1].removesuffix(" times"))
        assert_rounds_to(max(1 / years, 1), times)
    else:
        assert np.isnan(years)


def check_sentences(sentences, event, market):
    """`event` is a row of a result's `events`. Returns the text that is left for the caller to check."""
    text = Text(sentences)
    if event["stocks"] and pd.isna(event["baseline_from"]):
        check_details_of_a_move(text, event, market, *check_move(text, event, market))
    elif event["peers"]:
        check_peers(text, event, market)
    elif event["stocks"]:
        check_level(text, event, market)
    else:
        text.take(rf"(The whole episode ran from {DATE} to {DATE}|This compares .* before)")
        if few := text.take(rf"No one stock's .* only ({COUNT}) days? before and ({COUNT}) after"):
            assert count(few[1]) == market.rows(event["baseline_from"], event["measured_from"]) - 1
            assert count(few[2]) == market.rows(event["measured_from"], event["measured_to"])
    return text
