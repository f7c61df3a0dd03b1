name: vaxmart
profile: vaxmart
config-version: 2

model-paths: [models, python_models]
test-paths: [tests/dbt]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false

on-run-start:
  - "{{ begin_build() }}"
on-run-end:
  - "{{ finish_build(results) }}"

seeds:
  vaxmart:
    +schema: seeds

# A folder below these layers is a branch (cohort, waning...), which `vaxmart build` runs only when the study needs it.
models:
  vaxmart:
    +materialized: table
    landing:
      +schema: landing
    study:
      +schema: study
    staging:
      +schema: staging
    intermediate:
      +schema: intermediate
    estimates:
      +schema: estimates
    quality:
      +schema: quality
    marts:
      +schema: marts
      +contract: {enforced: true}
      +persist_docs: {relation: true, columns: true}
