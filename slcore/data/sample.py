"""The real prices that the skfolio package ships, read without importing it, which takes seconds."""

from importlib.metadata import distribution

import pandas as pd

from slcore.data.symbols import MARKET

CAUTION = (
    "This is a sample: 20 S&P 500 stocks from the skfolio package. skfolio cautions that these prices are "
    "stale, meant for examples, and not for investment, trading or commercial use."
)


def _read(name: str) -> pd.DataFrame:
    """Read one of skfolio's data sets by its name."""
    path = distribution("skfolio").locate_file(f"skfolio/datasets/data/{name}.csv.gz")
    return pd.read_csv(str(path), index_col=0, parse_dates=True)


def stocks() -> pd.DataFrame:
    """Load the daily adjusted closes in dollars, dates × tickers."""
    return _read("sp500_dataset")


def index() -> pd.Series:
    """Load the daily closes of the S&P 500, which leave out its dividends."""
    return _read("sp500_index").iloc[:, 0].rename(MARKET)
