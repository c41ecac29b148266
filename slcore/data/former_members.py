"""The last sector and industry of companies that have left the S&P 1500, which the history of members lacks."""

_BY_INDUSTRY = {
    ("Communication Services", "Advertising"): "IPG",
    ("Communication Services", "Interactive Home Entertainment"): "ATVI",
    ("Consumer Staples", "Drug Retail"): "WBA",
    ("Consumer Staples", "Packaged Foods & Meats"): "CPB K",
    ("Energy", "Integrated Oil & Gas"): "HES",
    ("Energy", "Oil & Gas Exploration & Production"): "CTRA MRO PXD",
    ("Financials", "Consumer Finance"): "DFS",
    ("Financials", "Diversified Banks"): "CMA",
    ("Health Care", "Health Care Equipment"): "HOLX",
    ("Health Care", "Pharmaceuticals"): "CTLT",
    ("Industrials", "Human Resource & Employment Services"): "DAY",
    ("Information Technology", "Application Software"): "ANSS",
    ("Information Technology", "Communications Equipment"): "JNPR",
    ("Materials", "Paper & Plastic Packaging Products & Materials"): "SEE",
}
CLASSIFICATIONS = {ticker: known for known, tickers in _BY_INDUSTRY.items() for ticker in tickers.split()}
