"""The walk-forward loop, the accounts and the measures of performance."""
