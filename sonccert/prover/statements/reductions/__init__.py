"""Each reduction turns a goal into simpler ones. None knows a particular inequality."""
