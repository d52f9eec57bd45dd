# Ledoit and Wolf (2024), with the penalty chosen from past results (Remark 4.2).
name: ledoit2024-rolling
papers: [ledoit2024]
ledoit2024:
  rolling_penalty: true
