"""What the questions that look for a shift in a mean have in common."""
