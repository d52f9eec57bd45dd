"""The unconditionally mean-variance efficient (UMVE) portfolios of Kirby and Ostdiek (2012)."""
