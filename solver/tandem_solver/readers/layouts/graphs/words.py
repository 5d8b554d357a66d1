"""The words for the parts of a graph. Patterns match text as `plain` leaves it."""

import re
from functools import lru_cache

from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.vocabulary import any_of, has, plain

NODE = any_of(
    r"""\w*nodes? \w*points? vertex vertices junctions? \w*knoten \w*punkte? n(?:oe|œ)uds? sommets? nodos?
    nod[oi] puntos? knopen knooppunt(?:en)? wez(?:el|ly)"""
)
EDGE = any_of(
    r"""edges? aisles? rails? lanes? links? (?:guide)?paths? segments? arcs? tracks? connections? roads?
    kanten? \w*wege? strecken? gassen? verbindung(?:en)? aretes? allees? liens? liaisons? aristas? arcos?
    pasillos? tramos? enlaces? conexiones archi arestas? krawedzie"""
)
NAMES_NODES = re.compile(rf"\b{NODE}\b")
NAMES_EDGES = re.compile(rf"\b{EDGE}\b")
NAMES_NEIGHBOURS = has(
    r"""adjacen\w+ adj adjazenz\w* connect\w+ neighbou?r\w* nbrs? nachbar\w* verbunden voisin\w* relie\w*
    vecin\w+ adyacen\w+ conect\w+ vicin[io] adiacen\w+ collegat\w+ vizinh\w+ buren sasie\w+ sasiad\w*
    soused\w* grannar"""
)

_ID = "(?: ?(?:id|name|no|nr|number))?"
EDGE_COLUMNS = {
    role: re.compile(pattern)
    for role, pattern in {
        "from": rf"u|(?:{NODE} )(?:1|a|i|u)|node[aiu]|(?:src|begin|start|from|source) ?{NODE}?{_ID}"
        r"|(?:start|anfangs|von)knoten",
        "to": rf"v|(?:{NODE} )(?:2|b|j|v)|node[bjv]|(?:dst|end|to|target) ?{NODE}?{_ID}|(?:end|nach)knoten",
        "back_id": "back id",
        "lanes": r"(?:(?:n|no|nr|num|nb|number|anzahl|nombre|numero)(?: of| de| der)? ?)?"
        r"(?:lanes|(?:fahr)?spuren|fahrstreifen|voies|carriles|corsie|rijstroken)(?: count)?"
        r"|lane ?count|spuranzahl",
        "edge": rf"{EDGE}{_ID}|id|name",
        "speed": r".*(?:speed|velocity|geschwindigkeit|vitesse|velocidad).*|v ?max.*",
        "length": r".*\b(?:length|len|distance|dist|\w*lange|laenge|entfernung|longueur|longitud)\b.*",
        "one_way": r"(?:is )?(?:one ?way|directed|unidirectional|einbahn\w*|sens unique)",
        "two_way": r"(?:is )?(?:two ?way|both (?:ways|directions)|bi ?dire[ck]tional|bidir|undirected)",
        "direction": "direction|richtung|sens",
        "stands": r"(?:stands?|transfers?)(?: allowed)?",
        "corners": r"(?:corners|points)(?: \w+)?",
    }.items()
}


@lru_cache(maxsize=2**10)
def edge_role(title: str) -> str | None:
    """What a header or a key says of an edge."""
    if end := {Role.FROM: "from", Role.TO: "to"}.get(role_of(title) or Role.IGNORE):
        return end
    return next((role for role, pattern in EDGE_COLUMNS.items() if pattern.fullmatch(plain(title))), None)


def end_role(title: str) -> str | None:
    return role if (role := edge_role(title)) in ("from", "to") else None
