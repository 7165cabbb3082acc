"""`find`: reading its arguments, its result, and templates."""
