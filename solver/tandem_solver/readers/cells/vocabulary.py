"""What a header means, in English, German, French, Spanish and, less fully, other languages of Europe.

Patterns match text as `plain` leaves it: lower case, without accents, words set off by single spaces.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from tandem_solver.readers.cells.sheets import Cell


class Role(Enum):
    X = auto()
    Y = auto()
    STATION = auto()
    NAME = auto()  # an id, a name or a row number, of whatever the table lists
    FROM = auto()
    TO = auto()
    RATE = auto()
    PER_LOAD = auto()
    LOT = auto()
    PRODUCT = auto()
    VARIANT = auto()
    ROUTE = auto()
    STEP = auto()
    SEQUENCE = auto()
    UNIT = auto()
    MEASURE = auto()  # a figure that is no rate: a distance, a time, a cost


def _any(words: str) -> str:
    return "(?:" + "|".join(word.replace("_", r"\x20") for word in words.split()) + ")"


def _has(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b{_any(words)}\b")


_STATION = _any(
    r"""\w*stations?(?:name|nr|id)? stn sta work_?cent(?:er|re)s? work_?ctr wc wkctr work_?places? machines?
    departments? depts? locations? loc cells? nodes? points? resources? facility site place zone area bay
    equipment asset activity shop stop arbeitsplatz arbpl\w* ap maschinen? anlage abteilung bereich \w*punkt
    (?:stand|lager|arbeits)?ort platz \w*stelle knoten ressource betriebsmittel postes? atelier emplacement
    lieu ilot estacion puesto maquina centro departamento ubicacion seccion stazione macchina reparto
    postazione estacao posto setor werkplek afdeling locatie stanowisko stacja maszyna maskin pracoviste
    stanice istasyon"""
)
_ID = _any("ids? identifier code codigo codice key ref kennung kurzel kuerzel")
_NAME = _any(
    r"names? label title desc\w* bezeichnung benennung nom libelle designation nombre nome naam nazwa namn"
)
_COUNTER = _any(r"no nr n num number nummer numero index idx row lfd pos sl s unnamed_0")
_FILLER = _any("of de du di del la travail charge trabajo trabalho lavoro work the")
_FROM = _any(
    r"""from fr frm source src origin orig start sender supplier pick_?up pick von quell\w* herkunft sender
    start(?:ort|punkt|station) absender de depuis depart origine provenance desde origen da partenza origem
    van bron herkomst z od skad fran fra odkud nereden kaynak i vlpla sending supplying loading producer
    upstream predecessor previous prev supplied_by vorganger \w+_from"""
)
_TO = _any(
    r"""to destination dest dst target sink end receiver drop_?off drop delivery nach zu an ziel\w* senke
    empfanger a vers arrivee hacia hasta destino destinazione arrivo para naar bestemming do dokad till til
    kam nereye hedef j nlpla receiving unloading consumer customer downstream successor next nachfolger
    (?!from)\w+_to"""
)
_PRODUCT = _any(
    r"""products? prod parts? items? sku materials? matnr matl articles? family job component model p_n pn
    order assembly bauteil baugruppe produits? piece reference famille producto pieza articulo referencia
    (?:produkt|teil|artikel|material|sach|auftrag|erzeugnis)[es]?(?:nr|nummer|name|familie|gruppe|bez\w*)?
    prodotto articolo pezzo produto peca onderdeel wyrob dil vyrobek"""
)
_STEP = _any(
    r"""steps? op ops oper operations? opn opr seq sequence stage process visit order position activity task
    vorgang\w* vrg vorg arbeitsgang\w* ag avo afo (?:arbeits|prozess)?schritt folge reihenfolge etape phase
    ordre paso operacion secuencia orden etapa fase operazione sequenza operacao passo stap bewerking operacja
    krok steg operace vornr rank"""
)
_ROUTE = _any(
    r"""routes? routings? path (?:process|machine|station|operations?)_(?:flow|sequence|plan|route)
    sequence_of_\w+ stations machines operations steps work_?cent(?:er|re)s itinerary arbeitsplan \w+folge
    ablauf weg stationen gamme parcours itineraire ruta recorrido ciclo percorso roteiro rota marszruta"""
)
_LOAD = _any(
    r"""(?:unit_)?loads? trips? moves? movements? transports? transfers? pallets? containers? bins? totes?
    box(?:es)? carts? racks? carriers? deliveries journeys? hu ladung\w* lade(?:einheit|trager)\w* le lt klt
    glt \w*fahrt(?:en)? transporte paletten? behalter\w* behaelter\w* gebinde charges? trajets? voyages?
    deplacements? palettes? bacs? cargas? viajes? movimientos? palets? contenedor(?:es)? carich?[io] viaggio?
    viage(?:m|ns) lading(?:en)? ritten missions? ul kursow sefer"""
)
_PIECE = _any(
    r"""units? pcs? pieces? parts? items? ea qty quantity stuck\w* stueck\w* stk st teile menge anzahl
    einheiten quantite qte unites? unidades uds piezas cantidad pezzi quantita pecas stuks szt"""
)
_WITH_ID = rf"(?: (?:{_ID}|{_NAME}|{_COUNTER}|{_FILLER}|{_STATION}|type))*"

LOADS = _has(_LOAD)
PIECES = _has(
    r"""units pcs pieces parts items stuck\w* stueck\w* stk teile unites unidades uds piezas pezzi pecas stuks
    kg tons? tonnes? tonnen t lbs?"""
)
FLOW = _has(
    rf"""{_LOAD} rates? flows? \w*rate frequency freq throughput traffic intensity lph \w*fluss\w* \w*strom
    \w*haufigkeit \w*frequenz \w*intensitat \w*aufkommen durchsatz flux debit frequence cadence taux flujos?
    tasa frecuencia flusso frequenza fluxo przeplyw flode"""
)
AMOUNT = _has(
    rf"""{_PIECE} demand volumes? vol count amount output production forecast usage eau value \w*menge
    \w*bedarf \w*stuckzahl \w*volumen wert demande demanda produccion domanda quantidade aantal ilosc antall?
    liczba pocet"""
)
MEASURE = _has(
    r"""distances? dist length times? duration costs? price setup set_up area width height depth speed
    priority percent share scrap yield utili[sz]ation closeness relationships? adjacency entfernung\w*
    distanz\w* abstand\w* \w*strecke\w* wege?matrix wege \w*lange \w*zeit(?:en)?(?:matrix)? dauer \w*kosten\w*
    preis flache anteil ausschuss \w*leistung longueur temps duree couts? distancias? tiempos? costes? costos?
    distanz[ae] tempo costi afstand\w* odleglosci? avstand interval\w* takt probability mix
    transport_work"""
)
# Figures that are worded like a rate, but are not the traffic that the vehicles carry.
_NO_TRAFFIC = _has(
    rf"""empty leer\w+ capacity kapazitat (?:minutes|seconds|hours)_between {_LOAD}_(?:weight|mass)
    weight_{_LOAD} \w*gewicht (?:run|machine|labou?r|burden|overhead|processing|service|defect)_rate
    (?:base|basic)_(?:qty|quantity) basismenge"""
)
TOTAL = _has(
    r"""(?:sub|grand)?totals? totale?s? totali totaux totaal totalt tot sums? suma somme somma soma summa
    razem \w*summen? \w*gesamt\w* ergebnis ^all(?:_stations)?$ overall σ"""  # noqa: RUF001
)
PERIODS = {
    "second": _any("s sec secs seconds? sek sekunden? secondes? segundos?"),
    "minute": _any("min mins minutes? minuten? minutos?"),
    "hour": _any("h hr hrs hours? std stunden? heures? horas? or[ae] uur godz\\w* timme tim hod hodinu saat"),
    "shift": _any("shifts? schicht(?:en)? equipes? poste turnos? ploeg zmian[ae] skift"),
    "day": _any(r"d (?:work)?days? (?:arbeits)?tage?n? at j jours? dias? giorn[oi] gg dag dzien dobe den"),
    "week": _any("w wk weeks? wochen? kw sem semaines? semanas? settiman[ae] tydzien vecka"),
    "month": _any("mo mth months? monat(?:en?)? mois mes mese[s]? maand miesiac manad"),
    "quarter": _any("qtr quarters? quartal trimestre"),
    "year": _any("a y yr years? annum jahre?n? an ans annees? anos? ann[oi] jaar rok ar"),
    "period": _any("periods? perioden? periodo zeitraum"),
}
PER = _any("per pro je par por al all na each every")
ENDS = (
    _has("from von de desde da van od source origin quelle"),
    _has("to nach vers a hacia para naar do destination ziel senke"),
)

_ORDINAL = _any(
    r"\d+(?:_(?:st|nd|rd|th|er|e|o|a))? first second third fourth fifth sixth seventh eighth last"
)
_NO_POSITION = _has(
    r"size dim\w* width length min max delta scale extent rotation from to von nach start end"
)
_AXIS = (
    r"(?:^| )(?:(?:pos\w*|[ck]oord\w*|loc|location|cent(?:er|re|roid)|c)?{0}"
    r"(?:pos\w*|[ck]oord\w*|loc|location|cent(?:er|re|roid)|c|[cm]?m|ft|wert|achse)?|{1})(?: |$)"
)
_RULES = [
    (Role.STATION, rf"{_STATION} de {_FILLER}"),  # the "de" of "poste de travail" is no "from"
    (Role.FROM, rf"(?:{_STATION} )?(?:{_FILLER} |d )*{_FROM}(?: {_FROM})?{_WITH_ID}"),
    (Role.TO, rf"(?:{_STATION} )?(?:{_FILLER} |d )*{_TO}(?: {_TO})?{_WITH_ID}"),
    (Role.STEP, rf"(?:{_STEP}|{_STATION}|{_ROUTE}|[smo]|via)(?: {_COUNTER})? \d+(?: {_STATION})?"),
    (Role.STEP, rf"{_ORDINAL} (?:{_STEP}|{_STATION})"),
    (Role.PER_LOAD, rf"(?:(?:\w+ )?{_PIECE} )?{PER} {_LOAD}|{_PIECE} (?:in )?a {_LOAD}"),
    (Role.PER_LOAD, rf"{_LOAD}(?<!s) (?:size|capacity)(?: {_PIECE})?"),
    (Role.LOT, rf"{_LOAD}(?<!s) (?:qty|quantity)"),
    (Role.PER_LOAD, r"(?:transfer|move|transport) (?:batch|lot)\b.*|upl|pack (?:size|qty|quantity)|snp"),
    (Role.PER_LOAD, rf"(?:std|standard) pack|(?:vehicle|agv) capacity(?: {_PIECE})?"),
    (Role.MEASURE, rf"(?!{_LOAD} ).+ {PER} {_LOAD}"),  # such as kg or minutes per load
    (Role.PER_LOAD, r"(?:transportlos\w*|(?:behaa?e?lter|paletten|full|fuell)(?:menge|inhalt))\b.*"),
    (Role.PER_LOAD, rf"(?:taille|capacite|tamano|capacidad) (?:de |du |la |del )*{_LOAD}|lot de transfert"),
    (
        Role.LOT,
        rf"(?:batch|lot) ?(?:size|qty|quantity)?(?: {_PIECE})?|{_PIECE} (?:{PER} )?(?:batch|lot|los|lote)",
    ),
    (Role.LOT, r"losgro\w+.*|(?:taille|tamano) (?:de |du |del )?lote?|lot[et]o?"),
    (
        Role.UNIT,
        r"(?:\w+ )?(?:unit|uom|period|basis)|units|unit of measure\w*|per|\w*einheit|me|unite|unidad",
    ),
    (
        Role.VARIANT,
        rf"alt|alternat\w+(?: \w+)?|variante?|version|{_ROUTE} (?:{_ID}|{_COUNTER}|version|alt\w*)",
    ),
    (
        Role.ROUTE,
        (
            rf"(?:{_PRODUCT} |process |production )?{_ROUTE}(?: (?:{_FILLER}|{_STATION}|sequence|"
            rf"in order|fabrication))*"
        ),
    ),
    (Role.PRODUCT, rf"(?:(?:{_ID}|{_NAME}|{_COUNTER}|{_FILLER}) )*{_PRODUCT}(?: {_PRODUCT})?{_WITH_ID}"),
    (Role.STATION, rf"(?:(?:{_ID}|{_NAME}|{_COUNTER}|{_FILLER}|p d|pd) )*{_STATION}{_WITH_ID}"),
    (Role.SEQUENCE, rf"(?:(?:{_COUNTER}|{_FILLER}|{_ROUTE}) )*{_STEP}(?: (?:{_STEP}|{_COUNTER}|{_ID}))*"),
    (Role.NAME, rf"(?:{_ID}|{_NAME}|{_COUNTER})(?: (?:{_ID}|{_NAME}|{_COUNTER}))*"),
    (Role.NAME, rf"(?:flow|{_LOAD})(?<!s) (?:{_ID}|{_NAME}|{_COUNTER}|type)"),
]
_PATTERNS = [(role, re.compile(pattern)) for role, pattern in _RULES]
_AXES = [
    (Role.X, re.compile(_AXIS.format("x", "east(?:ing)?|rechtswert|ostwert|abscisse|abscisa|ascissa"))),
    (Role.Y, re.compile(_AXIS.format("y", "north(?:ing)?|hochwert|nordwert|ordonnee|ordenada|ordinata"))),
]
_PER_PERIOD = re.compile(
    rf"{PER} {_any(' '.join(PERIODS.values()))}\b|hourly|daily|weekly|monthly|annual|yearly"
)
_COUNT_PER_PERIOD = re.compile(rf"(?:(?:1|no|times|orders|jobs|lots|batches) )?(?:{_PER_PERIOD.pattern})")
_BETWEEN = rf" (?:{_STATION} )?"
_CORNER = re.compile(
    rf"(?:{FLOW.pattern} )?(?:{_BETWEEN.join(end.pattern for end in ENDS)}"
    rf"|{_BETWEEN.join(end.pattern for end in ENDS[::-1])})"
)
_ID_RANKS = [_has(_ID), _has(_STATION), _has(_NAME)]
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "#": " no ", "∑": "sum", "°": " "})
_GLUED = re.compile(
    r"(?<=[a-z]{3})per(?=(?:hour|hr|shift|day|week|month|year|load)\b)|\b(?:daily|annual(?!ly))"
)
_LONGEST_HEADER = 80


@lru_cache(maxsize=2**12)
def plain(header: str) -> str:
    """ "StückProLadung" and "stuck_pro_ladung" are both "stuck pro ladung"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:300])
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold().translate(_LETTERS)))
    return " ".join(re.findall(r"\d+|[a-z]+(?=[\u2e80-\uffff])|[^\W\d_]+", _GLUED.sub(r" \g<0> ", bare)))


def role_of(cell: Cell) -> Role | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADER or not cell.strip("0123456789.,- "):
        return None
    return _role_of(cell)


@lru_cache(maxsize=2**14)
def _role_of(header: str) -> Role | None:
    words = plain(header)
    if words.count(" ") > 9:
        return None
    with_per = plain(spelt_out := header.replace("/", " per "))
    # What stands in brackets is a hint, unless it makes a rate of the header, as in "Parts (per hour)".
    without_hint = words if _PER_PERIOD.search(with_per) else plain(re.sub(r"[(\[].*", "", spelt_out))
    for candidate in dict.fromkeys([with_per, words, without_hint]):
        for role, pattern in _PATTERNS:
            if pattern.fullmatch(candidate):
                return role
    is_rate = FLOW.search(words) or AMOUNT.search(re.sub(r"\b([xy]) ?(?:value|wert)\b", r"\1", words))
    axes = [role for role, pattern in _AXES if pattern.search(words)]
    if len(axes) == 1 and not _NO_POSITION.search(words) and not is_rate:
        return axes[0]
    if _COUNT_PER_PERIOD.fullmatch(with_per):
        return Role.RATE
    if MEASURE.search(words) or _NO_TRAFFIC.search(words) or "%" in header:
        return Role.MEASURE
    if is_rate:
        return Role.RATE
    return None


def may_number_steps(header: str) -> bool:
    """ "Order", "Line" and "Stop" name other things too, so their cells must tell."""
    return bool(re.fullmatch(rf"(?:{_STEP}|line|stop)(?: {_COUNTER})?", plain(header)))


def id_rank(header: str) -> int:
    """Lower for a header that is likelier to hold the ids of stations."""
    words = plain(header)
    rank = next((rank for rank, pattern in enumerate(_ID_RANKS) if pattern.search(words)), len(_ID_RANKS))
    return 2 * rank + bool(rank < 2 and _ID_RANKS[2].search(words))


def is_corner(cell: Cell) -> bool:
    """The corner of a chart, as in "From \\ To"."""
    return isinstance(cell, str) and bool(_CORNER.match(plain(cell)))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < _LONGEST_HEADER and bool(TOTAL.search(plain(cell)))
