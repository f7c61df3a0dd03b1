"""How the study's files map to the extract contract."""

from pydantic import Field

from vaxmart.study.fields import Section


class Source(Section):
    file: str = Field(description="A file or folder inside the extracts folder.")
    columns: dict[str, str] = Field({}, description="The contract's name: the file's name.")
    constants: dict[str, str] = Field({}, description="Columns that the file lacks, with their one value.")
    values: dict[str, dict[str, str]] = Field({}, description="Per column, the file's code: the contract's.")


class Vaccine(Section):
    primary_doses: int = Field(2, ge=1, le=2, description="Doses in the primary series.")


class Reading(Section):
    pass
