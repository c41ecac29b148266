"""Well-known market dates. The list is model-labelled, and a nearby date is never shown as a cause."""

from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd

_DATES = {
    "1997-10-27": "Asian crisis sell-off halts US trading",
    "1998-08-31": "Slide after Russia's default",
    "2000-04-14": "Technology stocks plunge",
    "2001-09-17": "US markets reopen after the September 11 attacks",
    "2007-02-27": "Shanghai sell-off spreads",
    "2007-08-07": "Quantitative funds unwind",
    "2008-03-17": "Bear Stearns is sold to JPMorgan",
    "2008-09-15": "Lehman Brothers files for bankruptcy",
    "2008-09-19": "Short sales of financial stocks are banned",
    "2008-09-29": "US House rejects the bank rescue bill",
    "2008-10-13": "Governments move to recapitalise banks",
    "2008-11-24": "Citigroup is rescued",
    "2008-12-01": "US recession is officially dated",
    "2009-03-09": "S&P 500 closes at its crisis low",
    "2010-05-06": "Flash crash",
    "2011-08-08": "First session after the US credit downgrade",
    "2015-08-24": "Sell-off after China's devaluation",
    "2016-06-24": "Brexit referendum result",
    "2016-11-09": "US election result",
    "2018-02-05": "Short-volatility products collapse",
    "2018-12-24": "Low of the late-2018 sell-off",
    "2020-02-24": "COVID-19 sell-off begins",
    "2020-03-09": "Oil price war and a market-wide trading halt",
    "2020-03-16": "Deepest one-day fall of the COVID-19 crash",
    "2020-03-23": "Federal Reserve announces open-ended bond buying",
    "2020-11-09": "First COVID-19 vaccine trial result",
    "2021-01-27": "Short squeeze in GameStop and others",
    "2022-02-24": "Russia invades Ukraine",
    "2022-11-10": "Rally on softer US inflation",
    "2023-03-10": "Silicon Valley Bank fails",
    "2024-08-05": "Yen carry trades unwind",
    "2025-04-03": "Sell-off on new US tariffs",
}
_DAYS = pd.DatetimeIndex(list(_DATES))


@lru_cache(maxsize=10_000)
def nearby(day: date, days: int = 7, until: date | None = None) -> str:
    """Name the listed date closest to `day`, or to the span `until` then, if it is within that many days."""
    distance = np.maximum((pd.Timestamp(day) - _DAYS).days, (_DAYS - pd.Timestamp(until or day)).days)
    closest = f"{_DAYS[distance.argmin()]:%Y-%m-%d}"
    return f"{_DATES[closest]} ({closest})" if distance.min() <= days else ""
