# One site of a network, with national definitions. To try it on simulated records:
#   vaxmart simulate my-site && cp examples/site/study.yml my-site/ && vaxmart build my-site
# Then `vaxmart export my-site` writes the folder that goes to the coordinator.
site: Northland

analyses:
  main:                                   # the coordinator pools analyses of the same name
    protocol: booster_cohort
    windows: {first: 2022-10, last: 2022-12}
    data_until: {death: 2023-01-15}       # causes of death arrive later than admissions
    negative_control: true                # death from other causes, as a check for healthy-vaccinee bias

    age_by: birth_year                    # invitations went out by year of birth
    age_adjustment: spline
    covariates:
      - deprivation                       # a column of persons
      - previous_infection
      - {name: risk_group, type: conditions}   # none, medium or high, from the conditions extract

    hospitalisation:
      codes: [U07.1, B34.2, B97.2]
      require_positive_test: true
      test_days_before: 21

    recommended_starts:                   # in place of leaving out the first 5% of each age group
      80+: 2020-12-27
      65-79: 2021-01-15
      50-64: 2021-02-15

    doses:
      allowed:                            # any other booster is a violation
        - {dose: booster, products: [COM, MOD, COMBA.1, MODBA.1, COMBA.4-5, MODBA.4-5]}

  # The second booster against the first, among those for whom a second was allowed.
  additional: {based_on: main, reference: booster_1, negative_control: false}

  # Against the unvaccinated, by product, in bands of the site's choosing.
  absolute:
    based_on: main
    reference: unvaccinated
    negative_control: false
    by_product: true
    time_bands: {first month: 0, second and third: 30, later: 90}
