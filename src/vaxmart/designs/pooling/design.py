"""The entry in the list of designs."""

from vaxmart.designs.design import Design
from vaxmart.designs.pooling.chapter import PooledEffectiveness
from vaxmart.designs.pooling.disclosure import PoolingControl
from vaxmart.designs.pooling.settings import Pooling
from vaxmart.designs.pooling.starting import first_analysis

DESIGN = Design(
    protocols=(Pooling,), chapter=PooledEffectiveness, control=PoolingControl, first_analysis=first_analysis
)
