"""A document as a PowerPoint deck, whose text, tables and charts can be edited."""
