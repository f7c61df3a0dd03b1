-- One row: the build that wrote this warehouse.
select
    'all' as analysis,
    format_version,
    vaxmart_version,
    built_at,
    settings,
    library_versions
from {{ ref('study_provenance') }}
