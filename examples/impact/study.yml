# The impact of two autumn campaigns at two sites, from aggregates alone. The extracts are simulated.
#   vaxmart build examples/impact
analyses:
  sites: {protocol: pooling}            # pools extracts/site_estimates.csv, or the sites' exports

  autumn_2023:
    protocol: impact
    effectiveness: sites                # or a seasonal_cohort, which then gives the weekly counts too
    weeks: {first: 2023-W40, last: 2024-W39}

  autumn_2024:                          # another season is another entry
    based_on: autumn_2023
    weeks: {first: 2024-W40, last: 2025-W39}
    sites:
      South: {campaign_start: 2024-10-14}   # earlier weeks are left out

  # The protocol's sensitivity analyses
  own_estimates: {based_on: autumn_2023, estimates: site}
  no_interpolation: {based_on: autumn_2023, decay: none}
  under_reporting:
    based_on: autumn_2023
    weights: {events: 1.25}             # four in five admissions are reported
    sites:
      South: {weights: {coverage: 1.05, population: 1.1}}

  # The protocol's own interval, which docs/validation/impact.md shows to miss the truth too often
  protocol_interval: {based_on: autumn_2023, window_overlap: ignore, bootstrap: curve}
