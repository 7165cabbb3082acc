"""The evidence about a minimum or a maximum: its data, its checker and its JSON."""
