# How many SARI patients a test-negative study needs. It reads no extracts.
# Every combination of the lists is a scenario: these are the eight of the id.DRIVE supplement.
analyses:
  planning:
    protocol: sample_size
    ve: [40, 70]                  # percent
    coverage: 40                  # percent of controls vaccinated, with any product
    product_share: [90, 95]       # percent of those who had the product under study
    controls_per_case: [2, 4]
    sites: 10
    target_width: 50              # of the 95% interval, in points of VE
