version: "2"

run:
  build-tags: [avo, long, slurm, tex]

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - makezero
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  exclusions:
    rules:
      - path: sim/internal/vector/gen/ # avo is made for them, so that a line reads as assembly
        text: dot-imports
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      checks: [all, -QF1005] # math.Pow(x, 2) reads as the formula does
    usetesting:
      os-mkdir-temp: false # one test needs a folder that another user can enter

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
