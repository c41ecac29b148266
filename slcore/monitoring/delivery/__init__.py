"""What a reader has been told, what is new to them, and sending it. docs/delivery.md has the rules."""
