"""What happened in one period, to the market or to a portfolio."""
