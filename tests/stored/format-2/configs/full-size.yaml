# Ledoit and Wolf (2024) alone, on up to 1,000 stocks. The simulator has only stocks.simulated_stocks.
name: full-size
papers: [ledoit2024]
ledoit2024:
  stand_in_size: 1000
