models:
  - name: study_cohort_age_groups
    description: One row per cohort and age group, with its youngest and oldest age.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, age_group]}}

  - name: study_cohort_ages
    description: >
      One row per cohort and year of age. `age_slice` is the youngest age that no band or group tells apart from it,
      and is null outside the age groups.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, age]}}

  - name: study_cohort_allowed_products
    description: >
      One row per cohort, place in the schedule, product, earlier product and range of ages that the national
      programme allows.

  - name: study_cohort_analyses
    description: One row per cohort analysis and site. Analyses that differ only in their fits share a `cohort_id`.
    data_tests:
      - working_grain: {arguments: {columns: [analysis, site]}}

  - name: study_cohort_fit_parts
    description: One row per cohort, with a checksum of its analyses' settings, by which a second build keeps its fits.

  - name: study_cohort_parts
    description: One row per window, with a checksum of its cohort's rules, by which a second build keeps its rows.

  - name: study_cohort_terms
    description: One row per analysis, site and term of the fully adjusted model, in words.

  - name: study_cohort_covariates
    description: One row per cohort and covariate, region included.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, covariate]}}

  - name: study_cohort_levels
    description: One row per cohort, place of a dose in the schedule, and exposure level that follows it.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, dose_role, level_id]}}

  - name: study_cohort_outcome_events
    description: One row per cohort, outcome and kind of event that makes it up.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, outcome, event_type]}}

  - name: study_cohort_windows
    description: One row per cohort and window, with its baseline and its first and last day.
    data_tests:
      - working_grain: {arguments: {columns: [window_id]}}

  - name: study_cohorts
    description: >
      One row per cohort, which is one set of person-level rules at one site, with the rules that are single values.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id]}}

  - name: study_seasonal_weeks
    description: One row per seasonal analysis, site and week from the campaign's start.
