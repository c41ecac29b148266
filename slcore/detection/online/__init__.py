"""Online detection: an alarm soon after the mean of a stream of rows changes."""
