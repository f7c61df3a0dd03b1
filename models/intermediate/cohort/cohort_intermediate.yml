models:
  - name: int_campaign_counts
    description: >
      One row per seasonal cohort, slice of ages, measure and day, with the eligible persons to whom it happened that
      day. The measures are `eligible`, `vaccinated` and each outcome. Follow-up ends as in the windows, but outlasts
      them. is_protected marks the events of persons whose seasonal dose was past its induction.

  - name: int_candidate_counts
    description: >
      One row per window, exclusion and run of days, with its persons. Each case has rows of their own, for the tests.

  - name: int_candidates
    description: >
      One row per window and person present at its baseline, with the first rule that excludes them, if any.
    data_tests:
      - working_grain: {arguments: {columns: [window_id, person_key]}}

  - name: int_cohort_doses
    description: >
      One row per cohort and dose that changes a person's status there: the season's first, or else every dose that is
      the person's latest on some day of the cohort. Its bands count from band_origin. A season's bands keep their days
      where a product has an induction of its own.

  - name: int_cohort_events
    description: One row per cohort, outcome and event of anyone at the cohort's site.

  - name: int_cohort_members
    description: >
      One row per cohort, person and run of baselines in one stay and pattern: all that eligibility and follow-up
      need, whatever the window.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, person_key, first_baseline, last_baseline]}}

  - name: int_covariate_patterns
    description: >
      One row per cohort, sex, landed set of covariates and history. Those that agree on the cohort's own covariates
      share a pattern_id.

  - name: int_covariate_spells
    description: >
      One row per cohort, person and run of days between the dates on which their covariates change. `changes` sums
      the flags of the covariates that have changed. Persons with no such date have no rows.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, person_key, first_day]}}

  - name: int_disallowed_doses
    description: >
      One row per cohort and dose that has national rules for its place in the schedule and matches none of them.

  - name: int_dose_violations
    description: >
      One row per cohort and dose that breaks the schedule. An invalid date excludes the person from every window.

  - name: int_early_vaccinees
    description: One row per cohort and person whose first dose came before their age group's turn.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, person_key]}}

  - name: int_exclusion_counts
    description: >
      One row per window and first reason for exclusion, with its persons. The reason is null for those who are
      followed.

  - name: int_grouped_splits
    description: >
      One row per window, set of covariates, exposure level and run of days, with its persons, for all outcomes at
      once. Each case has rows of their own, since each outcome cuts them differently. Rows with a product_history in
      place of a pattern_id count the same splits again, for int_product_days.

  - name: int_level_names
    description: >
      One row per analysis, site, window and exposure level: the names behind the keys of splits and risk sets.
    data_tests:
      - working_grain: {arguments: {columns: [analysis, window_id, level_id]}}

  - name: int_pattern_values
    description: One row per covariate pattern and covariate, with its value as text. Null is blank.

  - name: int_person_histories
    description: One row per cohort, person and run of baselines with the same derived covariates.

  - name: int_risk_set_totals
    description: >
      One row per stratum, slice of ages, exposure level, product and set of changed covariates: the risk sets summed
      over their days and patterns.

  - name: int_risk_sets
    description: >
      One row per window, outcome, set of covariates, exposure level and run of days, with the persons at risk
      throughout. With has_event, they have the event on last_day.

  - name: int_status_periods
    description: >
      One row per cohort, person and run of days in one exposure level, within the cohort's span. previous_level_end
      is the person's latest earlier day in the same level, so that they are counted once in it.
    data_tests:
      - working_grain: {arguments: {columns: [cohort_id, person_key, first_day]}}

  - name: int_status_splits
    description: >
      One row per window, eligible person and run of days in one exposure level, before any outcome cuts it short.
      Periods meet persons before they meet windows, so that the largest join streams past a tiny table.
    data_tests:
      - working_grain: {arguments: {columns: [window_id, person_key, first_day]}}

  - name: int_unknown_outcomes
    description: One row per cohort and outcome that gives no estimate, because the site is absent from an extract.

  - name: int_varying_covariates
    description: One row per cohort and covariate, with whether it differs between the persons who are followed.

  - name: int_washouts
    description: >
      One row per seasonal cohort and person with a dose, positive test or hospitalisation shortly before the
      campaign.

  - name: int_window_events
    description: >
      One row per window, outcome and person whose follow-up for it is cut: by their first event from baseline on, or
      by an episode that is still running at baseline, during which nobody is at risk of infection.

  - name: int_window_outcomes
    description: One row per window and outcome that its site can know.
    data_tests:
      - working_grain: {arguments: {columns: [window_id, outcome]}}

  - name: person_time_splits
    description: >
      One row per analysis, window, outcome, person and run of days in one status and band. For analysts: nothing
      reads it.
    data_tests:
      - working_grain: {arguments: {columns: [analysis, outcome, window_start, person_id, first_day]}}
    columns:
      - {name: age, description: "Completed years at baseline."}
      - {name: age_band, description: "The youngest age that no band or age group tells apart from it."}
      - {name: previous_infection, description: "A positive test before baseline, where the analysis adjusts for that."}
      - {name: covariates, description: "The further columns of `persons` that the study reads, as JSON."}
      - {name: product, description: "That of the latest dose, with `by_product`."}
      - {name: last_day, description: "At risk, like the first day."}
      - {name: has_event, description: "Whether the outcome happened on `last_day`."}

  - name: int_covariate_days
    description: >
      One row per stratum, exposure level, fixed categorical covariate and value, with its person-days.
    data_tests:
      - working_grain: {arguments: {columns: [window_id, outcome, age_group, level_id, covariate, value]}}
