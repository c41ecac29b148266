"""What a reader has been told, what is new to them, and sending it. docs/reference/delivery.md has the rules."""
