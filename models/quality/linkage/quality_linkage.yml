models:
  - name: quality_linkage
    description: One row per rule that linkage checks, with the records that broke it.
    config:
      contract: {enforced: true}
    columns:
      - {name: site, data_type: varchar}
      - {name: entity, data_type: varchar}
      - {name: rule, data_type: varchar}
      - {name: records_checked, data_type: bigint}
      - {name: records_flagged, data_type: bigint}
      - {name: action, data_type: varchar}

  - name: set_aside_linkage
    description: One row per row of `identities` that linkage does not compare, with where to find it.
    config:
      contract: {enforced: true}
    columns:
      - {name: entity, data_type: varchar}
      - {name: source_file, data_type: varchar}
      - {name: record_number, data_type: bigint}
      - {name: reason, data_type: varchar}
