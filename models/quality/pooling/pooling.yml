models:
  - name: quality_pooling
    description: One row per site that sent estimates, with the fully adjusted ones that were not pooled.
    config: {contract: {enforced: true}}
    columns:
      - {name: site, data_type: varchar}
      - {name: entity, data_type: varchar}
      - {name: rule, data_type: varchar}
      - {name: records_checked, data_type: bigint}
      - {name: records_flagged, data_type: bigint}
      - {name: action, data_type: varchar}

  - name: warnings_pooling
    description: One row per caution about pooling.
    config: {contract: {enforced: true}}
    columns:
      - {name: analysis, data_type: varchar}
      - {name: site, data_type: varchar}
      - {name: topic, data_type: varchar}
      - {name: message, data_type: varchar}
