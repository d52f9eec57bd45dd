# A hypothesis for CRSP to test: DCC-NL beats NL because it piles into firms that are under a takeover bid.
# If so, its lead in GMV's volatility (Table 4.1) goes when those firms are left out, and shrinks under a cap.
# Leaving them out looks ahead, so it is a diagnostic and no strategy. See docs/stock-data.md.
name: takeovers
papers: [ledoit2024]
experiments: none
pdf: false
stocks:
  source: crsp # a daily export with DLSTCD or DelActionType; or wrds
ledoit2024:
  penalties: [0, 7.5]
sweep:
  ledoit2024.days_before_merger: [0, 126]
  ledoit2024.max_weight: [null, 0.05]
