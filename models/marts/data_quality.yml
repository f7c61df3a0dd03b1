models:
  - name: data_quality
    description: One row per site, entity and rule, with the records that the rule flagged and what was done about them.
    data_tests:
      - unique_grain: {arguments: {columns: [site, entity, rule]}}
    columns:
      - {name: site, data_type: varchar, description: "The study site; `all` for records that belong to none."}
      - {name: entity, data_type: varchar, description: "The extract, such as vaccinations."}
      - {name: rule, data_type: varchar, description: "The rule, by the name that `quality.rules` in study.yml uses."}
      - name: records_checked
        data_type: bigint
        description: The records that the rule looked at.
        config: {meta: {disclosure: count}}
      - name: records_flagged
        data_type: bigint
        description: The records that the rule flagged.
        config: {meta: {disclosure: count}}
      - {name: action, data_type: varchar, description: What was done about the flagged records.}
