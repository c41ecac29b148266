"""The menu of markets."""

import streamlit as st

from slcore.panel.market import AVERAGE_STOCK
from slcore.panel.market_choice import against_setting
from slcore.panel.panel import AVERAGE, INDEX, Panel
from slcore.phrases import as_label
from slcore_app.shared import state


def show(setting: str, panel: Panel, chosen: str | None) -> None:
    """Offer the index, the average stock and every column for a `setting`, whose value in effect is `chosen`."""
    labels = {} if panel.index is None else {INDEX: as_label(panel.index.name)}
    labels[AVERAGE] = as_label(AVERAGE_STOCK)
    own_column = None if panel.index is None else panel.index.ticker
    columns = [column for column in panel.prices.columns if column != own_column]
    market = against_setting(panel, chosen).market_index
    shown = AVERAGE if market is None else INDEX if market is panel.index else market.ticker
    options = list(dict.fromkeys([*labels, *columns]))
    st.selectbox(
        "Market",
        options,
        format_func=lambda option: labels.get(option, option),
        help="What returns and betas are measured against. A column that you choose is not analysed as a stock.",
        **state.bound(setting, shown, options),
    )
