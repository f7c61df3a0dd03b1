"""Yes and no, sex, test results, diagnoses and the labels of categories."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping

from vaxmart.extracts.names import name_key


def _words(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_BOOLEANS = _words(
    true="true t yes y 1 si sim oui ja wahr vrai verdadero",
    false="false f no n 0 nao non nee nein nej nei falsch faux falso",
)
_SEXES = _words(
    M="m male man men masculino masculin hombre homme varon maschio mannlich mann",
    F="f female woman women femenino feminino feminin mujer mulher femme femmina weiblich vrouw kvinne kvinde",
)
_RESULTS = _words(
    positive="positive pos p + detected reactive positivo positiva positif positiv positief detectado "
    "1 true yes 260373001 10828004",
    negative="negative neg n - notdetected undetected nondetected nonreactive negativo negativa negatif negativ "
    "negatief nodetectado 0 false no 260415000 260385009",
    inconclusive="inconclusive indeterminate undetermined equivocal invalid void borderline pending "
    "indeterminado inconclusivo 419984006 82334004 455371000124106",
)
_ICD_10 = re.compile(r"\b[A-Z]\d\d(?:[.,]?\d[0-9A-Z]{0,3})?\b")
_WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]00?")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\x1a"))


def tidy(text: str) -> str:
    """A value without padding, invisible characters or Excel's `="..."` guard."""
    text = text.strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE).strip()
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def plain_code(text: str) -> str:
    """A code as it was before a spreadsheet or a data frame made it a decimal number: 1.0 is 1."""
    found = _WHOLE_NUMBER.fullmatch(text)
    return found[1] if found else text


def coded_one_two(texts: Collection[str]) -> bool:
    """Whether a column counts from 1, so that its 1 may mean no as easily as yes."""
    codes = {plain_code(text) for text in texts}
    return "2" in codes and "0" not in codes


def read_boolean(text: str) -> str | None:
    return _BOOLEANS.get(_word(text))


def read_result(text: str) -> str | None:
    return _RESULTS.get(_word(text))


def read_sex(text: str) -> str:
    return _SEXES.get(_word(text)) or (text.upper() if len(text) == 1 else plain_code(text))


def _word(text: str) -> str:
    code = plain_code(text)
    return code if any(map(str.isdigit, code)) or "?" in code else name_key(code)


def read_diagnosis(text: str) -> str | None:
    """One code in upper case without its dot, less any description. Several codes are unreadable."""
    upper = unicodedata.normalize("NFKC", text).upper()
    codes = _ICD_10.findall(upper)
    if len(codes) > 1 and upper.startswith(codes[0]):
        return None
    if len(codes) == 1 and not re.fullmatch(r"[A-Z]\d\d[-_ .]+\d+", upper):
        upper = codes[0]
    return re.sub(r"[-_.,\s]", "", upper) or None


def spell_labels(counts: Mapping[str, int]) -> dict[str, str]:
    """One spelling for each label of a category: the commonest of those that differ in case or a last dot."""
    keys = {text: unicodedata.normalize("NFKC", plain_code(text)).casefold().rstrip(".") for text in counts}
    levels = set(keys.values())
    if levels <= {"yes", "no", "y", "n", "true", "false", "1", "0"} and not levels <= {"1", "0"}:
        return {text: _BOOLEANS[key] for text, key in keys.items()}
    spellings: dict[str, str] = {}
    for text, _ in sorted(Counter(counts).items(), key=lambda item: (-item[1], item[0])):
        spellings.setdefault(keys[text], plain_code(text))
    return {text: spellings[key] for text, key in keys.items()}
