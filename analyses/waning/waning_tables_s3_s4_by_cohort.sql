-- Tables S3 and S4 of the waning protocol: effectiveness by weeks since the dose, for each vaccination cohort.
{{ waning_table('vaccination_cohort') }}
