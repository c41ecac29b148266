"""From change-points to findings: events, affected series and group shocks."""
