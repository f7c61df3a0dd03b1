models:
  - name: quality_cohort
    description: One row per site, entity and rule of the cohorts.
    config: {contract: {enforced: true}}
    columns:
      - {name: site, data_type: varchar}
      - {name: entity, data_type: varchar}
      - {name: rule, data_type: varchar}
      - {name: records_checked, data_type: bigint}
      - {name: records_flagged, data_type: bigint}
      - {name: action, data_type: varchar}
