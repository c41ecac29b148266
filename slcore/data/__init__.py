"""Ways in for prices: Yahoo, the cache, users' files and samples."""
