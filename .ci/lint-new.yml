# Holds Go that is new or changed since the last release to 120 columns.
version: "2"
linters:
  default: none
  enable: [lll]
  settings:
    lll:
      line-length: 120
      tab-width: 4
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
