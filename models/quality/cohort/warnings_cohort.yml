models:
  - name: warnings_cohort
    description: One row per caution about a cohort analysis at a site.
    config: {contract: {enforced: true}}
    columns:
      - {name: analysis, data_type: varchar}
      - {name: site, data_type: varchar}
      - {name: topic, data_type: varchar}
      - {name: message, data_type: varchar}
