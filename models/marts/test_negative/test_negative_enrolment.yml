models:
  - name: test_negative_enrolment
    description: >
      One row per analysis, country, site, week of onset and test result. Weeks without a patient have no row.
    data_tests:
      - unique_grain: {arguments: {columns: [analysis, country, site, week_start, result]}}
    columns:
      - {name: analysis, data_type: varchar, description: "{{ doc('analysis') }}"}
      - {name: country, data_type: varchar, description: "The site's country, if the extract gives it."}
      - {name: site, data_type: varchar, description: "{{ doc('site') }}"}
      - {name: week_start, data_type: date, description: "{{ doc('week_start') }}"}
      - {name: result, data_type: varchar, description: positive (cases) or negative (controls).}
      - name: enrolled
        data_type: bigint
        description: Admissions before any exclusion.
        config: {meta: {disclosure: count}}
      - name: analysed
        data_type: bigint
        description: Those in the overall estimate.
        config: {meta: {disclosure: count}}
