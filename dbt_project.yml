name: vaxmart
profile: vaxmart
config-version: 2

model-paths: [models, python_models]
test-paths: [tests/dbt]
# `vaxmart build` puts a study's own models there, as a package.
packages-install-path: "{{ env_var('VAXMART_PACKAGES', 'dbt_packages') }}"
clean-targets: [target, logs]

query-comment: null

flags:
  send_anonymous_usage_stats: false

on-run-start:
  - "{{ begin_build() }}"
on-run-end:
  - "{{ finish_build(results) }}"

vars:
  # The marts that the designs' chapters choose their main estimates from.
  estimate_marts:
    - site_estimates
    - pooled_effectiveness
    - season_impact
    - waning_summary
    - waning_curves
    - test_negative_effectiveness
    - trial_effectiveness
    - pooled_trial_effectiveness
  # The models that each branch has in models/quality/<branch>/, named <kind>_<branch>. dbt cannot ref by a pattern.
  quality_models:
    registry: [quality, warnings, set_aside]
    linkage: [quality, set_aside]
    cohort: [quality, warnings, exclusions, bias]
    pooling: [quality, warnings]
    impact: [quality, warnings]
    waning: [quality, warnings, exclusions, set_aside]
    test_negative: [quality, warnings, exclusions, set_aside]
    target_trial: [warnings, exclusions, bias]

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
