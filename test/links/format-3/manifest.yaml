version: 1
groups:
  one: { links: [{ source: ., to: ~/made }] }
  two: { links: [{ source: ., to: ~/found }] }
