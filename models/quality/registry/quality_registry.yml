models:
  - name: quality_registry
    description: One row per site, entity and rule for the registry extracts.
    config: {contract: {enforced: true}}
    columns:
      - {name: site, data_type: varchar}
      - {name: entity, data_type: varchar}
      - {name: rule, data_type: varchar}
      - {name: records_checked, data_type: bigint}
      - {name: records_flagged, data_type: bigint}
      - {name: action, data_type: varchar}

  - name: quality_weekly_records
    description: One row per site, entity and week that has records.
    config: {contract: {enforced: true}}
    columns:
      - {name: site, data_type: varchar}
      - {name: entity, data_type: varchar}
      - {name: week_start, data_type: date}
      - {name: last_record_date, data_type: date}
      - {name: records, data_type: bigint}

  - name: set_aside_registry
    description: One row per record of a registry extract that no analysis of its persons uses.
    config: {contract: {enforced: true}}
    columns:
      - {name: entity, data_type: varchar}
      - {name: source_file, data_type: varchar}
      - {name: record_number, data_type: bigint}
      - {name: reason, data_type: varchar}

  - name: accounting_registry
    description: One row per registry extract and fate of its rows. The fates add up to `rows_read`.
    config: {contract: {enforced: true}}
    columns:
      - {name: entity, data_type: varchar}
      - {name: rows_read, data_type: bigint}
      - {name: fate, data_type: varchar}
      - {name: records, data_type: bigint}

  - name: quality_daily_records
    description: One row per site, entity, day, reason for setting aside and fault of a used record, with its records.

  - name: quality_record_findings
    description: One row per site, entity and rule on single records, measured against all the records read.

  - name: quality_value_findings
    description: One row per site, entity and rule on single values, such as a blank covariate.

  - name: quality_person_counts
    description: One row per site, with who was vaccinated and who died. The signs of immortal time are read from it.

  - name: quality_recorded_persons
    description: One row per site and day of a last dose, with counts of its persons by their other records.

  - name: quality_held_conditions
    description: One row per site and condition that anyone there has ever had, with the first baseline that counts it.

  - name: warnings_registry
    description: One row per caution that holds for any analysis of a registry's persons at a site.
    config: {contract: {enforced: true}}
    columns:
      - {name: analysis, data_type: varchar}
      - {name: site, data_type: varchar}
      - {name: topic, data_type: varchar}
      - {name: message, data_type: varchar}
