"""One declaration a paper. Every module here with a `declare` function is a paper."""
