# A coordinator's study: it pools what sites send, and holds no record of any person.
#   vaxmart build examples/coordinator
#
# Put each site's export folder (from `vaxmart export`), under any name, in extracts/. Sites that use other
# software send rows for extracts/site_estimates.csv instead. The one here is simulated.
analyses:
  main:                        # pools the sites' analysis of the same name
    protocol: pooling
    reference: primary         # for hand-made rows without a `reference`; exports carry their own

  larger_sites:                # a sensitivity analysis of the same estimates
    based_on: main
    from: main                 # what the sites call the analysis
    min_site_events: 20        # in both the level and the reference; the protocol asks for 5
    min_pooled_events: 100     # over the pooled sites; the protocol asks for 15
