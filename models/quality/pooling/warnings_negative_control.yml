models:
  - name: warnings_negative_control
    description: One row per analysis and site whose negative control failed.
    config: {contract: {enforced: true}}
    columns:
      - {name: analysis, data_type: varchar}
      - {name: site, data_type: varchar}
      - {name: topic, data_type: varchar}
      - {name: message, data_type: varchar}
