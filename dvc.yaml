# `beltpipe build` runs these stages. It keeps code.sha256 up to date, so that a stage runs again
# when the code has changed. It also writes the deps that name one catalogue, such as an edition that
# another carries over from. Outputs are small and in git, so DVC does not cache them.
vars:
  - raw/editions.toml

stages:
  extract:
    foreach: ${editions}
    do:
      cmd: beltpipe stage extract ${key}
      deps:
        - code.sha256
        - raw/${key}/catalogue.toml
        - raw/${key}/tables.toml
        - raw/${key}/constants.toml
        - raw/${key}/${item}
        - validation/errata/${key}.toml
      outs:
        - digitised/${key}/tables:
            cache: false

  digitise:
    foreach: ${editions}
    do:
      cmd: beltpipe stage digitise ${key}
      deps:
        - code.sha256
        - raw/${key}/catalogue.toml
        - raw/${key}/tables.toml
        - raw/${key}/curves.toml
        - raw/${key}/${item}
        - digitised/${key}/tables
      outs:
        - digitised/${key}/points:
            cache: false

  fit:
    foreach: ${editions}
    do:
      cmd: beltpipe stage fit ${key}
      deps:
        - code.sha256
        - raw/${key}/curves.toml
        - digitised/${key}/points
      outs:
        - curves/${key}:
            cache: false

  assemble:
    cmd: beltpipe stage assemble
    deps:
      - code.sha256
      - raw/editions.toml
      - digitised
      - curves
      - validation/examples
      - validation/limits
    outs:
      - build/candidate:
          cache: false

  validate:
    cmd: beltpipe stage validate
    deps:
      - code.sha256
      - build/candidate
      - validation/rules
    outs:
      - reports/validation.json:
          cache: false
    metrics:
      - reports/metrics.json:
          cache: false

  report:
    cmd: beltpipe stage report
    deps:
      - code.sha256
      - build/candidate
      - digitised
      - curves
      - reports/validation.json
      - raw
      - validation/errata
    outs:
      - reports/index.html:
          cache: false
      - reports/summary.md:
          cache: false

plots:
  - digitised/eagle-pd/tables/tooth_rating.csv:
      template: scatter
      x: speed_rpm
      y: rating_n_per_cm
