models:
  - name: int_coded_records
    description: >
      One row per definition and admission or death that has one of its codes in a position that counts. Only the
      distinct codes are compared with the ranges, so a long list of codes costs little.

  - name: int_doses
    description: >
      One row per dated dose, with its place among the person's doses against that pathogen. In a schedule,
      booster_number is -1 for the first of two doses, 0 for the completing dose and n for the nth booster.
    data_tests:
      - working_grain: {arguments: {columns: [person_key, pathogen, dose_number]}}

  - name: int_episodes
    description: >
      One row per definition of infection, person and episode. A positive test after its last day opens the next.
    data_tests:
      - working_grain: {arguments: {columns: [definition_id, person_key, first_day]}}

  - name: int_events
    description: >
      One row per definition and event. record_date is the day of admission or death; event_date may be a test's.

  - name: int_feed_ends
    description: >
      One row per site, extract of outcomes and pathogen, with the last day that the extract covers for it. A few
      misdated records must not make a feed look longer than it is, so days after today are ignored.
    data_tests:
      - working_grain: {arguments: {columns: [site, entity, pathogen]}}

  - name: int_outcome_records
    description: >
      One row per admission or death that is used. `sign` is what can make it an event without a code, given a test.
    data_tests:
      - working_grain: {arguments: {columns: [entity, record_key]}}

  - name: int_pathogen_records
    description: One row per pathogen and extract of doses or tests, with the records that are used, over all sites.

  - name: int_positive_tests
    description: One row per positive test that is used.

  - name: int_registered_persons
    description: One row per site, with the persons in its extract.

  - name: int_dose_kinds
    description: >
      One row per kind of dose against a studied pathogen, with all that the rules ask of its product.
    data_tests:
      - working_grain: {arguments: {columns: [kind_id]}}

  - name: int_dose_sequences
    description: >
      One row per dated dose, in numbers alone. `int_doses` spells them out.
