# The waning study of the XBB.1.5 vaccines, with its sensitivity analyses.
# To try it: `vaxmart simulate DIR --persons 100000 --seed 1`, copy this file into DIR, then `vaxmart build DIR`.
analyses:
  main:
    protocol: waning
    period: {first: 2023-09-11, last: 2024-02-21}
    products: [COMXBB, MODXBB]                     # a dose of any other product ends follow-up
    covariates: [sex, age_group, months_since_vaccination, months_since_infection, region]
    data_until: {hospitalisation: 2024-01-26}      # discharge records lag behind tests and deaths
    cohort_ends: [2023-10-25]                      # without it, two halves of equal size
    # Curves by manufacturer and cohort, and subgroups by age and previous immunity, come by default.

  three_knots: {based_on: main, outcomes: [infection], knots: [14, 28, 42]}
  free_intercept: {based_on: three_knots, intercept: true}    # away from 0, it points to selection bias
  quadratic: {based_on: main, shape: quadratic}
  knots_by_aic: {based_on: main, outcomes: [infection], knots: aic, candidate_knots: [14, 28, 42]}
  after_running_episodes: {based_on: main, outcomes: [infection], entry: episode_end}

  # Where `persons` holds only those with a record, add extracts/census. With two censuses in it,
  # name one in `main` (census: state_2020) and the other here:
  # other_census: {based_on: main, census: survey_2022}
