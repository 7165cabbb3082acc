"""The words of a result, as a document that each format renders."""
