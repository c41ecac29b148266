"""One stock, and a portfolio, across the questions."""
