"""What users take away: saved settings, spreadsheets and the report."""
