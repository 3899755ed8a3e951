version: 1
# Kept by remove.
shims: []
links:
  - source: .
    to: [~/notes]
