# Kourtis (2015) at half the cost.
name: kourtis2015-50bp
papers: [kourtis2015]
kourtis2015:
  cost_bp: 50
