"""The choices users can name, with their labels. Free of imports, so that the command line starts fast."""

METHODS = {
    "sl": "Sparsity likelihood",
    "signed": "Signed mixture",
    "hc": "Higher criticism",
    "bj": "Berk-Jones",
    "inspect": "INSPECT",
    "dc": "Double CUSUM",
    "sbs": "Sparsified binary segmentation",
}
RECIPES = {
    "returns": "When did returns shift?",
    "market-adjusted": "When did some stocks break from the market?",
    "volatility": "When did risk regimes change?",
    "paper": "What does the paper find?",
}
MODELS = {
    "market": "Market model",
    "market-adjusted": "Market-adjusted",
    "constant-mean": "Constant mean",
}
STUDIES = {
    "table1": "locating one change",
    "table2": "5% thresholds",
    "table3": "three changes",
    "table4": "S&P 500",
    "false-alarms": "false alarms of alpha= on heavy-tailed, correlated panels",
    "power": "power of alpha= on real market residuals",
    "events": "affected series, date ranges and event-study tests",
}
