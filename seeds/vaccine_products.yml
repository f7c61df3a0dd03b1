seeds:
  - name: vaccine_products
    description: >
      One row per COVID-19 vaccine product, under ECDC's code where it has one. `approved` means by the EMA.
      `induction_days` run from the dose that completes a primary series. Models read `study_products`, which
      adds the study's own `vaccines`.
  - name: vaccine_aliases
    description: >
      One row per other way in which a registry names a product. `kind` is `name` (a trade name or maker, to
      which an antigen may be added), `cvx` (a CVX code or a range of them; a row with `valid_from` takes over on
      that day) or `other_disease` (a word that marks a vaccine against another disease; `*` is any ending).
    config:
      column_types: {alias: varchar, valid_from: date}
