# Kourtis (2015), with the riskless asset open to the mean-variance rules (footnote 3).
name: kourtis2015-riskless
papers: [kourtis2015]
kourtis2015:
  riskless: true
