version: 1
links:
  - { source: source, to: ~/result, through: tr a-z A-Z }
