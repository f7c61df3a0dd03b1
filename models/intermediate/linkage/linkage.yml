models:
  - name: person_links
    description: >
      One row per record of `identities`, with its person. Empty where the study has no `linkage`.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments: {columns: [source, record_id]}
    columns:
      - {name: source, data_type: varchar, description: The system that the record comes from.}
      - {name: record_id, data_type: varchar, description: The record's id within its source.}
      - name: person_id
        data_type: varchar
        description: The source and id of the person's first record in alphabetical order, as `lab:L0042`.
      - name: match_weight
        data_type: double
        description: >
          The base-2 log odds of a match for the record's strongest link. Null for a record that is alone,
          or that only a decision links.
      - name: basis
        data_type: varchar
        description: >
          Why the record is linked: `score`, `presumed_error` (a doubtful pair of a kind that the file shows
          to be errors of entry) or `decision`. Otherwise `alone`.
      - {name: in_review, data_type: boolean, description: Whether the record awaits a decision in the review file.}

  - name: linked_identities
    description: >
      One row per row of `identities` that has a person, without the names. The persons are made of these
      where the study has no `persons` extract.
    config:
      contract: {enforced: true}
    columns:
      - {name: record_key, data_type: bigint}
      - {name: source_file, data_type: varchar}
      - {name: record_number, data_type: bigint}
      - {name: source, data_type: varchar}
      - {name: record_id, data_type: varchar}
      - {name: person_id, data_type: varchar}
      - {name: sex, data_type: varchar}
      - {name: birth_date, data_type: date}
      - {name: postal_code, data_type: varchar}
