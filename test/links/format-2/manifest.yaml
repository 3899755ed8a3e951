version: 1
links:
  - { source: source, to: ~/copy, as: copy }
  - { source: shared, to: ~/hard, as: hardlink }
