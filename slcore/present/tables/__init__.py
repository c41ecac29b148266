"""Tables with their words, and the heading and digits of each column."""
