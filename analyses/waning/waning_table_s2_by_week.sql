-- Table S2 of the waning protocol: effectiveness and its 95% interval by weeks since the dose.
{{ waning_table('all') }}
