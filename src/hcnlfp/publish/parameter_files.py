"""Parameter files: YAML or JSON, however they were saved."""

from pathlib import Path
from typing import Any

import yaml

from hcnlfp.errors import InputError
from hcnlfp.files.text import read_text

_LIMIT_MB = 0.1
_NULL = "tag:yaml.org,2002:null"
_FORM = "Write one `name: value` on each line."


def _value(node: yaml.Node, where: str) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag == _NULL else node.value
    if isinstance(node, yaml.SequenceNode) and all(
        isinstance(item, yaml.ScalarNode) for item in node.value
    ):
        return [item.value for item in node.value]
    raise InputError(f"{where}: a value is a number, a word or a flat list. {_FORM}")


def read_parameters(file: Path) -> dict[str, Any]:
    """Names in lower case, and values as the text that was typed.

    Each parameter converts its own text. YAML's guesses would read 1e-4 as a word, 010 as 8
    and 1:30 as 90.
    """
    text = read_text(file, _LIMIT_MB).replace("\t", " ").replace("\xa0", " ")
    try:
        documents = [d for d in yaml.compose_all(text, yaml.SafeLoader) if d.tag != _NULL]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{file}, line {line}: {error.problem}. {_FORM}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{file} is neither YAML nor JSON. {_FORM}") from None
    if len(documents) > 1:
        raise InputError(f"{file} holds {len(documents)} YAML documents. Keep one.")
    if not (documents and isinstance(documents[0], yaml.MappingNode)):
        raise InputError(f"{file} holds no parameters. {_FORM}")
    values: dict[str, Any] = {}
    for key, node in documents[0].value:
        where = f"{file}, line {key.start_mark.line + 1}"
        name = str(_value(key, where)).strip().lower()
        if name in values:
            raise InputError(f"{where}: {name} is given twice.")
        values[name] = _value(node, where)
    return values
