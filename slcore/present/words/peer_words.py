"""Who moved with whom, in words."""

from slcore.phrases import listed
from slcore.present.words.names import MOST_LISTED, GroupNames
from slcore.present.words.sentences import on_average
from slcore.questions.events import Event, Figures, Tie
from slcore.questions.question import Question


def sentence(question: Question, event: Event, names: GroupNames) -> str:
    """Say which stocks came to move more or less with which group, and then with any other."""
    lead = Tie(event.figures, event.peers)
    told = f"From {event.when}, {_moved(question, lead, names)}."
    told += f" Beyond {question.market.name}, the correlation went {_levels(question, event.figures)}."
    if (other := event.other_tie) is None:
        return told
    return f"{told} At the same time, {_moved(question, other, names)}: {_levels(question, other.figures)}."


def _moved(question: Question, tie: Tie, names: GroupNames) -> str:
    group = names.subject(list(question.tickers[list(tie.peers)])).removesuffix(",")
    return f"{listed(tie.figures.stocks)} moved {'more' if tie.figures.rising[0] else 'less'} with {group}"


def _levels(question: Question, figures: Figures) -> str:
    """Give each of a few stocks its own figures, and more stocks their means."""
    text = question.quantity.text
    if not 1 < len(figures.stocks) <= MOST_LISTED:
        return f"from {text(figures.before.mean())} to {text(figures.after.mean())}{on_average(figures.stocks)}"
    each = zip(figures.stocks, figures.before, figures.after, strict=True)
    return listed([f"from {text(before)} to {text(after)} for {ticker}" for ticker, before, after in each])
