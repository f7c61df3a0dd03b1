from vaxmart.extracts.values.products import Product, study_products
from vaxmart.pipeline.tables import table_of
from vaxmart.study.loading import current_study


def model(dbt, session):
    return table_of(Product, study_products(current_study().vaccines))
