vaxmart:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      # `vaxmart build` names a temporary file; a bare `dbt build` writes into the study's folder.
      path: >-
        {{ env_var('VAXMART_WAREHOUSE', '') or env_var('VAXMART_STUDY', 'target/sample') ~ '/warehouse.duckdb' }}
      threads: 2
      config_options:
        storage_compatibility_version: v1.0.0  # what the drivers of BI tools can open
        autoinstall_known_extensions: false  # no network
      plugins:
        - module: vaxmart.warehouse.plugin
    # Only `vaxmart build --engine spark` uses this. It starts the session, with the master and the settings.
    spark:
      type: spark
      method: session
      host: unused
      schema: default
      threads: 2
