"""What each subcommand does. The parser in cli.py imports one only when it is used."""
