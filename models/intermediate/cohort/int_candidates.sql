-- One row per window and person present at its baseline, with the first rule that excludes them, if any.
{{ config(materialized='view') }}

{{ in_windows(ref('int_cohort_members')) }}
