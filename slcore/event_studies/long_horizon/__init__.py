"""Abnormal returns over months and years, by the three methods that Lyon, Barber and Tsai (1999) compare."""
