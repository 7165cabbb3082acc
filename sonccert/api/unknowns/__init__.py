"""`find`: reading its arguments, its result, templates, and `verify` for it."""
