models:
  - name: set_aside_test_negative
    description: One row per record that the test-negative design sets aside.
    config: {contract: {enforced: true}}
    columns:
      - {name: entity, data_type: varchar}
      - {name: source_file, data_type: varchar}
      - {name: record_number, data_type: bigint}
      - {name: reason, data_type: varchar}
