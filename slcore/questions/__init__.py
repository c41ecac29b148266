"""The questions that users can ask. A line in `QUESTIONS` puts one in the library, the commands and the dashboard."""

from typing import Any

from slcore.arguments import choice
from slcore.panel.prepared import prepare
from slcore.panel.sources import from_frame
from slcore.questions.beta import Beta
from slcore.questions.company_news import CompanyNews
from slcore.questions.group_shocks import GroupShocks
from slcore.questions.market_adjusted import MarketAdjusted
from slcore.questions.paper import Paper
from slcore.questions.peers.question import Peers
from slcore.questions.question import Question
from slcore.questions.returns import Returns
from slcore.questions.stock_risk import StockRisk
from slcore.questions.volatility import Volatility

QUESTIONS: dict[str, type[Question]] = {
    "returns": Returns,
    "group-shocks": GroupShocks,
    "stock-risk": StockRisk,
    "beta": Beta,
    "peers": Peers,
    "company-news": CompanyNews,
    "market-adjusted": MarketAdjusted,
    "volatility": Volatility,
    "paper": Paper,
}


def question_named(recipe: object) -> type[Question]:
    """Look up a question by its recipe, or refuse the name and list those there are."""
    return QUESTIONS[choice("recipe", recipe, QUESTIONS)]


def ask(prices: Any, recipe: str = "returns", **options: Any) -> Question:
    """Put a question to `prices`, with the default search. `options` are those of `prepare`."""
    question = question_named(recipe)
    options = {"ragged": not question.as_published} | options
    return question(prepare(from_frame(prices), question.stock_rules, **options))
