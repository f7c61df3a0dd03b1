"""What `vaxmart explain` asks the warehouse, by the title of each table. It applies no rule of its own."""

PERSON_KEY = "select min(person_key) from staging.stg_persons where person_id = $person_id"

_DATE_AND_CONTENT = {
    "vaccinations": ("vaccination_date", "coalesce(landed.product, 'no product')"),
    "lab_tests": ("test_date", "landed.result"),
    "admissions": (
        "admission_date",
        "concat_ws(' ', landed.main_diagnosis, '+ ' || landed.other_diagnoses,"
        " if(landed.sari, 'SARI', null), if(landed.icu, 'ICU', null))",
    ),
    "deaths": (
        "death_date",
        "concat_ws(' ', coalesce(landed.cause, 'no cause'), '+ ' || landed.other_causes)",
    ),
    "conditions": ("diagnosis_date", "landed.code"),
}


def _records(staged_as: str, *entities: str) -> str:
    selects = (
        f"""
        select landed.{date} as date, '{entity}' as extract, {content} as record,
            replace(staged.set_aside, '_', ' ') as set_aside,
            landed.source_file || ' #' || landed.record_number as file_and_record
        from landing.land_{entity} as landed
        inner join staging.{staged_as}_{entity} as staged using (record_key)
        where landed.person_id = $person_id
        """
        for entity, (date, content) in _DATE_AND_CONTENT.items()
        if entity in entities
    )
    return " union all ".join(selects) + " order by 1 nulls first, 2, 4 nulls first, 5"


RECORDS = {
    "registry": {
        "Person": """
            select landed.site, coalesce(landed.birth_date::varchar, landed.birth_year::varchar) as born, landed.sex,
                landed.residence_start, landed.residence_end, landed.nursing_home,
                replace(coalesce(staged.set_aside, staged.exclusion), '_', ' ') as set_aside,
                landed.source_file || ' #' || landed.record_number as file_and_record
            from landing.land_persons as landed
            inner join staging.stg_person_records as staged using (record_key)
            where landed.person_id = $person_id
            order by record_key
        """,
        "Covariates": """
            select distinct entry.key as covariate, entry.value ->> '$' as value
            from (select covariates from landing.land_persons where person_id = $person_id) as person,
                json_each(person.covariates) as entry
            where entry.key <> 'region' or entry.type <> 'NULL'
            order by all
        """,
        "Records": _records("stg", *_DATE_AND_CONTENT),
    },
    "test_negative": {
        "SARI admissions": """
            select landed.site, landed.onset_date, landed.admission_date, landed.result, landed.age, landed.sex,
                replace(staged.set_aside, '_', ' ') as set_aside,
                landed.source_file || ' #' || landed.record_number as file_and_record
            from landing.land_sari_patients as landed
            inner join staging.stg_sari_patients as staged using (record_key)
            where landed.person_id = $person_id
            order by record_key
        """,
        "Records, as the test-negative design reads them": _records("stg_sari", "vaccinations", "conditions"),
    },
}

_COHORT = """(
    select cohort_id from study.study_cohort_analyses
    where analysis = $analysis and site = (select site from staging.stg_persons where person_key = $person_key)
)"""

COHORT = {
    "doses": f"""
        select doses.vaccination_date as date, doses.product,
            case doses.booster_number
                when -1 then 'first of two'
                when 0 then 'completes the series'
                else 'booster ' || doses.booster_number
            end as place,
            doses.vaccination_date - doses.previous_date as days_since_previous,
            (
                select string_agg(distinct replace(violation, '_', ' '), ', ' order by replace(violation, '_', ' '))
                from intermediate.int_dose_violations as violations
                where violations.person_key = $person_key and violations.cohort_id = {_COHORT}
                    and violations.vaccination_date = doses.vaccination_date
            ) as violation
        from intermediate.int_doses as doses
        where doses.person_key = $person_key
        order by doses.dose_number
    """,
    "events": f"""
        select distinct replace(event_type, '_', ' ') as event, event_date, record_date
        from intermediate.int_cohort_events
        where person_key = $person_key and cohort_id = {_COHORT}
        order by event_date, event
    """,
    "eligibility": f"""
        select windows.window_start, windows.baseline, candidates.age,
            if(candidates.window_id is not null and candidates.exclusion is null,
                'eligible from ' || candidates.entry_date || ' to ' || candidates.exit_date,
                'excluded: ' || steps.description
            ) as verdict
        from study.study_cohort_windows as windows
        left join (select * from intermediate.int_candidates where person_key = $person_key) as candidates
            using (window_id)
        left join seeds.attrition_steps as steps on steps.step = coalesce(candidates.exclusion, 'not_present')
        where windows.cohort_id = {_COHORT}
        order by windows.window_start
    """,
    "splits": """
        select window_start, string_agg(outcome, ', ' order by outcome) as outcomes,
            status || if(time_since_dose = 'any', '', ' ' || time_since_dose) as status,
            first_day, last_day, person_days as days, if(has_event, 'yes', null) as event
        from intermediate.person_time_splits
        where person_id = $person_id and analysis = $analysis
        group by window_start, status, time_since_dose, first_day, last_day, person_days, has_event
        order by window_start, first_day, last_day, outcomes
    """,
}

WANING = {
    "follow-up": """
        select populations.first_day as first_day,
            if(persons.person_key is null, 'not in the population on that day', null) as excluded,
            persons.product, populations.first_day + persons.dose_day::integer as dose,
            populations.first_day + persons.last_day::integer as followed_at_most_to,
            (
                select string_agg(outcome || ' ' || (populations.first_day + event_day::integer), ', ' order by outcome)
                from intermediate.int_waning_events as events
                where events.person_key = $person_key and events.population_id = populations.population_id
            ) as first_events
        from intermediate.int_waning_populations as populations
        left join (select * from intermediate.int_waning_persons where person_key = $person_key) as persons
            using (population_id)
        where populations.analysis = $analysis
            and populations.site = (select site from staging.stg_persons where person_key = $person_key)
    """
}

TEST_NEGATIVE = {
    "admissions": """
        select onset_date, result, replace(exposure, '_', ' ') as exposure, days_since_dose, chronic_conditions,
            coalesce('excluded: ' || replace(exclusion, '_', ' '), 'analysed') as verdict
        from intermediate.int_sari_samples
        where person_id = $person_id and analysis = $analysis
        order by onset_date, record_key
    """
}
