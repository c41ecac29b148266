"""Event studies: abnormal returns around given dates, and their tests."""
