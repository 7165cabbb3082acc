"""`verify`: `verb` tells a file's kind by `kinds`, and one module checks each kind.

Each returns what was checked, in full: a file can hold and yet not say what its reader thinks.
"""
