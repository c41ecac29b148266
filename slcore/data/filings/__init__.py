"""The SEC's lists of companies' announcements: their meaning, their download and their files."""
