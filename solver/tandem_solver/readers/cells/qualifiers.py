"""Headers and cells that say when, where or whether a row counts. Patterns match what `plain` leaves."""

import re
from functools import lru_cache

from tandem_solver.readers.cells.sheets import Declared
from tandem_solver.readers.cells.vocabulary import any_of, has, plain

_PERIOD = any_of(
    r"""years? yr fy shift scenarios? period month week quarter season case mix weekday \w*jahr \w*schicht
    \w*szenario periode zeitraum monat woche kw quartal saison wochentag annee exercice equipe mois semaine
    trimestre ano ejercicio turno escenario periodo mes semana temporada anno mese cenario jaar ploeg rok
    zmiana scenariusz skift"""
)
_OF_PERIOD = any_of(
    r"""plan planning planned fiscal calendar forecast budget demand production product work working
    time model load name id no nr code number label of de du del la planung travail trabajo planificacion
    planification"""
)
_FLOOR = any_of(
    r"""floor level stor(?:e?y) deck lvl \w*geschoss etage ebene stockwerk niveau planta piso nivel piano
    andar verdieping pietro kondygnacja vaning patro"""
)
_VOID = any_of(
    r"""delet\w+ del removed cancel\w* obsolete inactive disabled void\w* discontinued superseded expired
    archived retired invalid excluded? rejected aborted failed blocked phased_out
    gel(?:o|oe)scht l(?:o|oe)sch\w+ loekz lvorm storn\w+ inaktiv ungultig entfallen entfallt veraltet gesperrt
    abgebrochen ausgelaufen deaktiviert supprim\w+ annul\w+ inacti(?:f|ve|v[oa])s? perime\w* desactiv\w+
    eliminad[oa] borrad[oa] anulad[oa] obsolet[oa]? baja eliminat[oa] inattiv[oa] excluid[oa] verwijderd
    vervallen geannuleerd inactief usuniet\w+ anulowan\w+ nieaktywn\w+"""
)
_LIVE = any_of(
    r"""active? enabled valid included? in_use used? current released aktiv gultig freigegeben actif valide
    activ[oa] vigente attiv[oa] actief aktywn\w+"""
)
_OF_FLAG = r"(?:is |marked for )?{}(?: (?:flag|indicator|ind|mark|kz|y n|yes no))?"

VOID = re.compile(rf"(?:to be |marked |zum )?{_VOID}(?: .*)?|(?:not|nicht|non|no) {_LIVE}")
LIVE = re.compile(
    rf"{_LIVE}|ok|done|complete\w*|finished|confirmed|delivered|closed|approved|erledigt|fertig|abgeschlossen"
    r"|quittiert|termine\w*|completad[oa]|finalizad[oa]"
)
VOID_FLAG = re.compile(_OF_FLAG.format(_VOID))
LIVE_FLAG = re.compile(_OF_FLAG.format(_LIVE))
YES = re.compile(r"x|y|yes|true|1|1 0|j|ja|wahr|oui|o|vrai|si|s|verdadero|sim|tak")
NO = re.compile(r"n|no|false|0|0 0|nein|falsch|non|faux|falso|nao|nee|nie")
SHIFT = has(
    r"""shifts? crew team \w*schicht equipe poste turno ploeg zmiana skift smena early late night fruh
    spat nacht matin nuit manana tarde noche"""
)
EVERY_PERIOD = re.compile(r"(?:all|alle|tous|toutes|tod[oa]s|any|both|common)(?: \w+)?")
NODE = re.compile(r"(?:aisle |path |graph )?(?:node|knoten|noeud|nœud|nodo)(?: (?:id|name|no|nr))?")
HEIGHT = re.compile(
    r"(?:(?:pos\w*|[ck]oord\w*|cent\w+) )?(?:z|elevation|altitude|cota)"
    r"(?: (?:pos\w*|[ck]oord\w*))?(?: in)?(?: \w+)?"
)
# As written, and not as `plain` leaves it, since the match becomes the name of a period or a floor.
PERIOD_NAME = re.compile(
    r"(?i)(?<![^\W_])(?:(?:FY ?)?(?:19|20)\d\d|Q[1-4]"
    r"|(?:shift|schicht|[eé]quipe|turno|s[cz][eé]nario|escenario|year|jahr|ann[eé]e|año|mix)"
    r"[ _]?(?:\d\d?|[A-F])"
    r"|(?:early|late|night|morning|afternoon|evening|weekend)(?:[ _]shift)?|day[ _]shift"
    r"|(?:früh|frueh|spät|spaet|nacht)(?:schicht)?|tagschicht|matin|après-midi|nuit|mañana|tarde|noche"
    r")(?![^\W_])"
)
FLOOR_NAME = re.compile(
    r"(?i)\b(?:(?:floor|level|storey|[eé]tage|ebene|niveau|planta|piso)[ _]?-?\d\d?"
    r"|(?:ground|upper|lower|first|second|third|\d(?:st|nd|rd|th))[ _]floor|mezzanine|basement"
    r"|(?:erd|ober|unter)geschoss|rez-de-chaussée|planta (?:baja|alta))\b"
)
# A date that says when a row was written or holds, and not when a load moved.
RECORD_DATE = has(
    r"""valid\w* effective updated? changed modified revis\w+ checked expir\w+ gultig\w* geandert stand maj
    vigen\w+"""
)
DURATION = has(
    r"travel trip duration cycle lead transit handling wait\w* takt \w*dauer fahrzeit duree duracion"
)

_QUALIFIERS = {
    "period": re.compile(rf"(?:{_OF_PERIOD} )*{_PERIOD}(?<!years)(?: {_OF_PERIOD})*"),
    "status": re.compile(
        rf"(?:\w+ )?(?:\w*status|state|zustand|statut|etat|estado|stato)(?: \w+)?"
        rf"|{VOID_FLAG.pattern}|{LIVE_FLAG.pattern}"
    ),
    "floor": re.compile(rf"(?:(?:building|z|no|nr) )?{_FLOOR}(?: (?:{_FLOOR}|no|nr|number|id|name|code))?"),
    "time": re.compile(
        r"(?:\w+ ){0,2}(?:time ?stamp|date ?time|date|time|ts|when|epoch|zeitstempel|\w*zeitpunkt|\w*datum|"
        r"uhrzeit|zeit|horodat\w+|heure|fecha|hora|data|ora|tijd|czas)(?: \w+){0,2}|\w+ (?:at|am|um)"
    ),
}


def qualifier_of(header: str) -> str | None:
    """Which of "period", "status", "floor" and "time" the header names. The cells have the last word."""
    if isinstance(header, Declared):
        return header.role if header.role in _QUALIFIERS else None
    return _qualifier_of(header[:100])


@lru_cache(maxsize=2**10)
def _qualifier_of(header: str) -> str | None:
    words = plain(re.sub(r"[(\[].*", "", header))
    return next((name for name, pattern in _QUALIFIERS.items() if pattern.fullmatch(words)), None)
