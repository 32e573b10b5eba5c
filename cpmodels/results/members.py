"""The members that a task takes from pools, as text that can be read back."""

import json
import re
from collections.abc import Mapping, Sequence

from cpmodels.base.errors import InputError, quote

_BARE = re.compile(r'[^\s",:;]+( [^\s",:;]+)*')
_NAME_AND_MARK = re.compile(r'\s*(?:("(?:[^"\\]|\\.)*")\s*|([^\s",:;][^",:;]*))([,:;]|\Z)')


def members_in_words(assigned: Mapping[str, Sequence[str]] | None) -> str | None:
    """
    >>> members_in_words({"welders": ["ann", "bob"], "tools": ["jig, large"]})
    'welders: ann, bob; tools: "jig, large"'
    """
    pools = (
        f"{_quoted(pool)}: {', '.join(map(_quoted, members))}"
        for pool, members in (assigned or {}).items()
        if members
    )
    return "; ".join(pools) or None


def members_from_words(text: str, pool: str | None = None) -> dict[str, tuple[str, ...]]:
    """Members that no pool's name comes before are those of `pool`.

    >>> members_from_words('ann, bob; tools: "jig, large"', "welders")
    {'welders': ('ann', 'bob'), 'tools': ('jig, large',)}
    """
    assigned: dict[str, tuple[str, ...]] = {}
    at, text = 0, text.strip()
    while at < len(text):
        found = _NAME_AND_MARK.match(text, at)
        name = found and (_unquoted(found[1]) if found[1] else found[2].strip())
        if not (found and name and (pool or found[3] == ":")):
            example = "'welders: ann, bob; tools: jig'"
            raise InputError(f"expected members by pool, as in {example}, got {quote(text)}")
        if found[3] == ":":
            pool = name
        else:
            assigned[str(pool)] = (*assigned.get(str(pool), ()), name)
        at = found.end()
    return assigned


def _quoted(name: str) -> str:
    return name if _BARE.fullmatch(name) else json.dumps(name, ensure_ascii=False)


def _unquoted(text: str) -> str | None:
    try:
        return str(json.loads(text))
    except ValueError:
        return None
