# A function of your own, beside the papers' strategies on French's ten industries.
name: own-strategy
papers: []
own:
  datasets: [10Ind]
  strategies:
    - use: examples/strategies.py:inverse_volatility(speed=0.1)
      name: Slow inverse volatility
    - volatility-timing
    - stable-ledoit-wolf
  window: 120
  cost_bp: 50
