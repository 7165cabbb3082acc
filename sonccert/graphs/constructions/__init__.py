"""Small mediated graphs, built with no claim to be the smallest."""
