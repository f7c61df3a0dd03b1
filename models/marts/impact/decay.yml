models:
  - name: weekly_effectiveness
    description: >-
      One row per analysis, site (or `pooled`), outcome, age group and week, with the effectiveness that impact is
      computed from.
    data_tests:
      - unique_grain: {arguments: {columns: [analysis, site, outcome, age_group, week_start]}}
    columns:
      - &analysis {name: analysis, data_type: varchar, description: '{{ doc("analysis") }}'}
      - &site {name: site, data_type: varchar, description: "`pooled`, or the site under `estimates: site`."}
      - &outcome {name: outcome, data_type: varchar, description: '{{ doc("outcome") }}'}
      - &age_group {name: age_group, data_type: varchar, description: '{{ doc("age_group") }}'}
      - {name: week_start, data_type: date, description: '{{ doc("week_start") }}'}
      - name: decay
        data_type: varchar
        description: "The curve: exponential, logistic, or none for window estimates as they are."
      - {name: ve, data_type: double, description: '{{ doc("ve") }}'}
      - {name: ve_lower, data_type: double, description: '{{ doc("bootstrap_lower") }}'}
      - {name: ve_upper, data_type: double, description: '{{ doc("bootstrap_upper") }}'}
      - &flags {name: flags, data_type: varchar, description: '{{ doc("impact_flags") }}'}
      - &reason {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: decay_fits
    description: >-
      One row per analysis, site (or `pooled`), outcome, age group and decay curve, with its parameters, their
      covariance and its fit. decay_fit_windows has its fitted and observed values.
    data_tests:
      - unique_grain: {arguments: {columns: [analysis, site, outcome, age_group, decay]}}
    columns:
      - *analysis
      - *site
      - *outcome
      - *age_group
      - &decay {name: decay, data_type: varchar, description: exponential or logistic.}
      - &chosen {name: chosen, data_type: boolean, description: Whether this curve gives the weekly effectiveness.}
      - {name: windows, data_type: integer, description: Window estimates in the fit.}
      - {name: ve0, data_type: double, description: "The level of the curve, as a proportion."}
      - {name: a, data_type: double, description: "The logistic curve's shape. Null for the exponential."}
      - {name: b, data_type: double, description: The rate of decay per week.}
      - {name: var_ve0, data_type: double, description: The variance of ve0.}
      - {name: var_a, data_type: double, description: The variance of a.}
      - {name: var_b, data_type: double, description: The variance of b.}
      - {name: cov_ve0_a, data_type: double, description: The covariance of ve0 and a.}
      - {name: cov_ve0_b, data_type: double, description: The covariance of ve0 and b.}
      - {name: cov_a_b, data_type: double, description: The covariance of a and b.}
      - {name: rss, data_type: double, description: "The sum of squared residuals, each over its variance."}
      - name: dispersion
        data_type: double
        description: "rss over what the standard errors predict. Far above 1, the curve fits badly."
      - {name: aic, data_type: double, description: "n log(rss) + 2 k, for n windows and k parameters."}
      - {name: bic, data_type: double, description: n log(rss) + k log(n).}
      - *flags
      - *reason

  - name: decay_fit_windows
    description: >-
      One row per row of decay_fits and window, with the observed estimate beside the fitted one.
    data_tests:
      - unique_grain: {arguments: {columns: [analysis, site, outcome, age_group, decay, window_start]}}
    columns:
      - *analysis
      - *site
      - *outcome
      - *age_group
      - *decay
      - {name: window_start, data_type: date, description: '{{ doc("window_start") }}'}
      - *chosen
      - {name: log_hr, data_type: double, description: The observed log hazard ratio.}
      - {name: se, data_type: double, description: '{{ doc("se") }}'}
      - {name: ve, data_type: double, description: Observed effectiveness in percent.}
      - {name: ve_lower, data_type: double, description: '{{ doc("ve_lower") }}'}
      - {name: ve_upper, data_type: double, description: '{{ doc("ve_upper") }}'}
      - {name: fitted_log_hr, data_type: double, description: "The curve's mean weekly log(1 - VE) over the window."}
      - {name: fitted_ve, data_type: double, description: fitted_log_hr as effectiveness in percent.}
      - *reason
