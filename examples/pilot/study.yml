# The rules of the VEBIS pilot (October 2021 to March 2022), where they are stricter than primary_cohort's defaults.
# To try it on simulated records:
#   vaxmart simulate pilot --site Denmark --site Navarre --site Norway --site Portugal
#   cp examples/pilot/study.yml pilot/ && vaxmart build pilot
analyses:
  pilot:
    protocol: primary_cohort              # against the unvaccinated, with no earlier positive test
    windows: {first: 2021-10, last: 2022-02}
    age_groups: [65-79, 80+]
    outcomes: hospitalisation
    covariates: [comorbidity, deprivation]
    min_site_events: 0                    # the pilot had no minimums
    min_pooled_events: 0

    hospitalisation:
      require_positive_test: true         # from three weeks before admission to the day after
      test_days_before: 21

    doses:
      allowed:
        - {dose: first, products: [COM, MOD, AZ, JANSS]}
        - {dose: second, products: [COM, MOD, AZ]}
        - {dose: booster, products: [COM, MOD, AZ]}

    sites:
      Denmark:
        hospitalisation: {test_days_before: 14, test_days_after: 2, min_stay_hours: 12, any_position: true, sari: false}
        age_bands: [65, 70, 75, 80, 85, 90]
        covariates: comorbidity
      Navarre:                            # a doctor's review of each admission is delivered as the main diagnosis
        hospitalisation: {sari: false}
        age_bands: [65, 70, 75, 80, 85, 90]
        covariates: comorbidity
      Norway:
        hospitalisation: {sari: false}
        age_adjustment: spline
      Portugal:
        hospitalisation: {min_stay_hours: 24, sari: false}
