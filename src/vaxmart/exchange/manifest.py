"""An export's manifest: its format, the settings behind it, and checksums."""

import hashlib
import json
from typing import Any, Self

from pydantic import BaseModel

from vaxmart.settings.pathogens import DEFAULT_PATHOGEN

FORMAT = "vaxmart export"
FORMAT_VERSION = 2
MANIFEST_FILE, GUIDE_FILE = "manifest.json", "README.txt"
GUIDE_OPENING = "This folder was written by `vaxmart export`."


def format_version(pathogens: set[str]) -> int:
    """The oldest that cannot be misread. A release that reads only 1 would take any pathogen for the default."""
    return 1 if pathogens <= {DEFAULT_PATHOGEN} else FORMAT_VERSION


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def checksum_of_fields(manifest: dict[str, Any]) -> str:
    """The manifest's own checksum, over every other field, whatever the JSON's layout."""
    fields = {key: value for key, value in manifest.items() if key != "sha256"}
    return checksum(json.dumps(fields, sort_keys=True).encode())


class ListedFile(BaseModel):
    rows: int
    sha256: str

    @classmethod
    def of(cls, content: bytes, rows: int) -> Self:
        return cls(rows=rows, sha256=checksum(content))


class Manifest(BaseModel):
    """`settings` holds, by analysis and then by site, the keys of study.yml with their defaults filled in."""

    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    vaxmart_version: str
    sites: list[str]
    disclosure: dict[str, Any]
    files: dict[str, ListedFile]
    settings: dict[str, dict[str, dict[str, Any]]]

    def pathogen(self, analysis: str) -> str:
        """The first release knew only the default, and so did not name it."""
        at_sites = self.settings.get(analysis, {}).values()
        return str(next((keys.get("pathogen", DEFAULT_PATHOGEN) for keys in at_sites), DEFAULT_PATHOGEN))

    def protocols(self, analysis: str) -> set[str]:
        return {keys["protocol"] for keys in self.settings.get(analysis, {}).values() if "protocol" in keys}

    def to_json(self) -> bytes:
        fields = self.model_dump(mode="json")
        signed = fields | {"sha256": checksum_of_fields(fields)}
        return (json.dumps(signed, indent=2, ensure_ascii=False) + "\n").encode()
