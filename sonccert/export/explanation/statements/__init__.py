"""The words for a statement, its verdict and its proof."""
