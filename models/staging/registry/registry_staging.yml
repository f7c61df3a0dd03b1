models:
  - name: stg_admissions
    description: One row per record of the admissions extract.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_conditions
    description: >
      One row per record of the conditions extract. A blank date means "before any baseline"; an unreadable one does
      not.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_deaths
    description: >
      One row per record of the deaths extract. A person's earliest counts, and carries the causes of them all.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_dose_kinds
    description: One row per site, or none, and way in which a dose is landed, with what that means.
    data_tests:
      - working_grain: {arguments: {columns: [site, landed_product, landed_pathogen, status]}}

  - name: stg_dose_records
    description: One row per record of the vaccinations extract, with its kind in place of its texts.

  - name: stg_lab_tests
    description: >
      One row per record of the lab_tests extract. A landed pathogen may carry a subtype, as in `influenza: H3N2`.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_person_records
    description: One row per record of the persons extract. A person's key is the key of their first record.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_persons
    description: One row per person. `exclusion` says why a person can enter no analysis.
    data_tests:
      - working_grain: {arguments: {columns: [person_id]}}
    columns:
      - {name: person_key, description: "The whole number that stands for `person_id` in the other models."}

  - name: stg_repeated_persons
    description: >
      One row per record of a person who has several. They are spells if only residence differs, else a conflict.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}

  - name: stg_residence_spells
    description: >
      One row per person and unbroken stay. Spells that overlap or touch are one stay; a blank end is unbounded.
    data_tests:
      - working_grain: {arguments: {columns: [person_key, residence_start]}}

  - name: stg_sites
    description: One row per site that has a person.

  - name: stg_vaccinations
    description: >
      One row per record of the vaccinations extract. An undated dose is kept: each protocol has its rule for it.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}
    columns:
      - {name: set_aside, description: "Why the record is not used. Null if it is."}

  - name: stg_repeated_doses
    description: >
      One row per landed dose in whose place another record of that day counts.
    data_tests:
      - working_grain: {arguments: {columns: [record_key]}}
