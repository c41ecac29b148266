"""Settings, the fit that they name, and the result with its tables."""
