models:
  - name: analysis_warnings
    description: One row per analysis, site, topic and message, for each caution that a reader of the estimates should know.
    data_tests:
      - unique_grain: {arguments: {columns: [analysis, site, topic, message]}}
    columns:
      - {name: analysis, data_type: varchar, description: "{{ doc('analysis') }}"}
      - {name: site, data_type: varchar, description: "The study site; `all` where the caution holds for every site."}
      - {name: topic, data_type: varchar, description: What the caution is about.}
      - {name: message, data_type: varchar, description: The caution in words. It holds no count of persons or events.}
