# From files that share no person id to a waning curve. Each file holds names beside its events, so it is a
# part of `identities` and of its own entity. `source` says whose `record_id` it carries.
site: Nebraska

linkage:
  trusted_sources: [registry]   # its birth date and sex win where a person's records disagree

sources:
  identities:
    - {file: doses.csv, source: registry}
    - {file: tests.csv, source: lab}
  vaccinations: {file: doses.csv, source: registry}
  lab_tests: {file: tests.csv, source: lab}
  # With no `persons` extract, the persons are those whom linkage finds. Add a `census` extract for
  # everyone who was neither vaccinated nor tested.

analyses:
  waning:
    protocol: waning
    period: {first: 2023-10-01, last: 2024-03-31}
    products: [COMXBB, MODXBB]
    outcomes: [infection]
