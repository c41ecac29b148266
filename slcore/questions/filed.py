"""What the stocks of an event filed. This describes an event, and has no part in finding or ranking it."""

from slcore.panel.filings import Filed, filed_by_each
from slcore.questions.events import SPARSE, Event
from slcore.questions.question import FEW_STOCKS, ONE_COMPANY, Question


def filed_by(question: Question, event: Event) -> list[Filed]:
    """Look up each stock of a move of a few stocks. Any other event gets no entries."""
    panel = question.prepared.panel
    is_of_few = question.family in (FEW_STOCKS, ONE_COMPANY) or event.breadth == SPARSE
    if panel.filings is None or not (event.figures.is_move and is_of_few):
        return []
    return filed_by_each(panel, event.stocks, *event.days)
