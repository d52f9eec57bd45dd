# Kourtis (2015) with five years in each window.
name: kourtis2015-window-60
papers: [kourtis2015]
kourtis2015:
  window: 60
