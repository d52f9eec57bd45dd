"""Speed against the peers. Run with `make bench`."""
