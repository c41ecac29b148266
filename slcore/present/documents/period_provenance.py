"""What a report on a period of prices was made from."""

from slcore.panel.period import Period
from slcore.phrases import capitalised
from slcore.present.documents.model import Provenance


def period_provenance(period: Period, /, currency: str = "", **settings: str) -> Provenance:
    """Record a period's prices and market, any `currency`, and the report's own `settings`."""
    panel = period.panel
    settings["market"] = period.market_name
    in_brief = {"Market": capitalised(period.market_name)}
    if currency:
        settings["currency"] = in_brief["Currency"] = currency
    dates = period.first.date(), period.last.date()
    return Provenance(panel.caption, *dates, panel.simulated, panel.fingerprint, settings, in_brief=in_brief)
