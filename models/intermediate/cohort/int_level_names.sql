-- One row per analysis, site, window and exposure level: the names behind the keys of splits and risk sets.
{{ config(materialized='view') }}

select distinct
    windows.window_id,
    levels.level_id,
    analyses.analysis,
    analyses.site,
    windows.window_start,
    levels.status,
    levels.time_since_dose
from {{ ref('study_cohort_analyses') }} as analyses
inner join {{ ref('study_cohort_windows') }} as windows on analyses.cohort_id = windows.cohort_id
inner join {{ ref('study_cohort_levels') }} as levels on analyses.cohort_id = levels.cohort_id
