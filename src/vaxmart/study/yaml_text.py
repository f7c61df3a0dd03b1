"""Reading study.yml as text, within stated limits."""

import codecs
from collections.abc import Hashable
from pathlib import Path
from typing import Any, ClassVar

import yaml

from vaxmart.errors import Refusal

MAX_BYTES = 1_000_000
MAX_VALUES = 200_000  # once aliases are expanded
MAX_DEPTH = 30


class _TextLoader(yaml.SafeLoader):
    """Keeps every value as text for pydantic to type: YAML would make `NO` (Norway) false and `010` eight."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        start: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for start, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
        if start != "N"  # NULL is a code that registries use
    }


def read_yaml(path: Path) -> Any:
    try:
        loader = _TextLoader(_decoded(path))
        root = loader.get_single_node()
        if root is None:
            return {}
        _check_structure(root, path.name)
        return loader.construct_document(root)
    except RecursionError:
        raise Refusal(f"{path.name}: nested over {MAX_DEPTH} levels deep") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise Refusal(f"{path.name}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise Refusal(f"{path.name}: not valid YAML: {error}") from None


def _decoded(path: Path) -> str:
    if path.stat().st_size > MAX_BYTES:
        raise Refusal(f"{path.name}: larger than the limit of {MAX_BYTES:,} bytes")
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Refusal(f"{path.name}, line {line}: not UTF-8 text; save the file as UTF-8") from None


def _check_structure(root: yaml.Node, name: str) -> None:
    """Refuse repeated keys, of which YAML would keep the last, and aliases that expand without bound."""
    pending, values = [(root, 0)], 0
    while pending:
        node, depth = pending.pop()
        values += 1
        if depth > MAX_DEPTH:
            raise Refusal(f"{name}: nested over {MAX_DEPTH} levels deep, or an alias contains itself")
        if values > MAX_VALUES:
            raise Refusal(f"{name}: its aliases expand to over {MAX_VALUES:,} values; use `based_on` instead")
        if isinstance(node, yaml.SequenceNode):
            pending.extend((item, depth + 1) for item in node.value)
        elif isinstance(node, yaml.MappingNode):
            seen: set[Hashable] = set()
            for key, value in node.value:
                where = f"{name}, line {key.start_mark.line + 1}"
                if not isinstance(key, yaml.ScalarNode):
                    raise Refusal(f"{where}: put quotes around text that starts with {{ or [")
                if key.value in seen:
                    raise Refusal(f"{where}: the key `{key.value}` appears twice; keep one")
                seen.add(key.value)
                pending.append((value, depth + 1))
