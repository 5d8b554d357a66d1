"""The words of headers, in English, German, French, Spanish and, less fully, other languages of Europe.

Patterns match text as `plain` leaves it: lower case, without accents, words set off by single spaces.
"""

import re
import unicodedata
from functools import lru_cache

from tandem_solver.readers.cells.sheets import Cell, Exact


def any_of(words: str) -> str:
    return "(?:" + "|".join(word.replace("_", r"\x20") for word in words.split()) + ")"


def has(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b{any_of(words)}\b")


STATION = any_of(
    r"""\w*stations?(?:name|nr|id)? stn sta work_?cent(?:er|re)s? work_?ctr wc wkctr work_?places? machines?
    departments? depts? locations? loc cells? nodes? points? resources? facility site place zone area bay
    equipment asset activity shop stop arbeitsplatz arbpl\w* ap maschinen? anlage abteilung bereich \w*punkt
    (?:stand|lager|arbeits)?ort platz \w*stelle knoten ressource betriebsmittel postes? atelier emplacement
    lieu ilot estacion puesto maquina centro departamento ubicacion seccion stazione macchina reparto
    postazione estacao posto setor werkplek afdeling locatie stanowisko stacja maszyna maskin pracoviste
    stanice istasyon"""
)
ID = any_of("ids? identifier code codigo codice key ref kennung kurzel kuerzel")
NAME = any_of(
    r"names? label title desc\w* bezeichnung benennung nom libelle designation nombre nome naam nazwa namn"
)
COUNTER = any_of(r"no nr n num number nummer numero index idx row lfd pos sl s unnamed_0")
FILLER = any_of("of de du di del la travail charge trabajo trabalho lavoro work the")
FROM = any_of(
    r"""from fr frm source src origin orig start sender supplier pick_?up pick von quell\w* herkunft sender
    start(?:ort|punkt|station) absender de depuis depart origine provenance desde origen da partenza origem
    van bron herkomst z od skad fran fra odkud nereden kaynak i vlpla sending supplying loading producer
    upstream predecessor previous prev supplied_by vorganger \w+_from"""
)
TO = any_of(
    r"""to destination dest dst target sink end receiver drop_?off drop delivery nach zu an ziel\w* senke
    empfanger a vers arrivee hacia hasta destino destinazione arrivo para naar bestemming do dokad till til
    kam nereye hedef j nlpla receiving unloading consumer customer downstream successor next nachfolger
    (?!from)\w+_to"""
)
PRODUCT = any_of(
    r"""products? prod parts? items? sku materials? matnr matl articles? family job component model p_n pn
    order assembly bauteil baugruppe produits? piece reference famille producto pieza articulo referencia
    (?:produkt|teil|artikel|material|sach|auftrag|erzeugnis)[es]?(?:nr|nummer|name|familie|gruppe|bez\w*)?
    prodotto articolo pezzo produto peca onderdeel wyrob dil vyrobek"""
)
STEP = any_of(
    r"""steps? op ops oper operations? opn opr seq sequence stage process visit order position activity task
    vorgang\w* vrg vorg arbeitsgang\w* ag avo afo (?:arbeits|prozess)?schritt folge reihenfolge etape phase
    ordre paso operacion secuencia orden etapa fase operazione sequenza operacao passo stap bewerking operacja
    krok steg operace vornr rank"""
)
ROUTE = any_of(
    r"""routes? routings? path (?:process|machine|station|operations?)_(?:flow|sequence|plan|route)
    sequence_of_\w+ stations machines operations steps work_?cent(?:er|re)s itinerary arbeitsplan \w+folge
    ablauf weg stationen gamme parcours itineraire ruta recorrido ciclo percorso roteiro rota marszruta"""
)
LOAD = any_of(
    r"""(?:unit_)?loads? trips? moves? movements? transports? transfers? pallets? containers? bins? totes?
    box(?:es)? carts? racks? carriers? deliveries journeys? hu ladung\w* lade(?:einheit|trager)\w* le lt klt
    glt \w*fahrt(?:en)? transporte paletten? behalter\w* behaelter\w* gebinde charges? trajets? voyages?
    deplacements? palettes? bacs? cargas? viajes? movimientos? palets? contenedor(?:es)? carich?[io] viaggio?
    viage(?:m|ns) lading(?:en)? ritten missions? ul kursow sefer"""
)
# These hold pieces, but are often stacked on something else before a vehicle takes them.
PACKAGE = any_of(
    r"""trays? cages? crates? doll(?:y|ies) trolleys? skids? stillages? baskets? cartons? cases drums? reels?
    tubs? magazines? cassettes? bags? sacks? bundles? packs? coils? rolls? kisten? kasten gitterbox(?:en)?
    \w*wagen tablare? tabletts? korbe? kartons? gestelle? trager caisses? chariots? plateaux? paniers?
    conteneurs? cajas? bandejas? carros? jaulas? cestas? tarimas? cass[ae] vassoio? contenitor[ei] carrell[oi]
    caixas? paletes? bak(?:ken)? krat(?:ten)? pojemnik\w* palet[ay]"""
)
TRIP = any_of(
    r"""trips? moves? movements? transports? transporte transfers? journeys? deliver(?:y|ies) missions? runs?
    tours? vehicles? agvs? \w*fahrt(?:en)? fahrzeug fts trajets? voyages? vehicule viajes? vehiculo viaggio?
    viage(?:m|ns) rit(?:ten)? kurs"""
)
CARRIER = f"(?:{LOAD}|{PACKAGE}|{TRIP}|case)"
PIECE = any_of(
    r"""units? pcs? pieces? parts? items? ea qty quantity stuck\w* stueck\w* stk st teile menge anzahl
    einheiten quantite qte unites? unidades uds piezas cantidad pezzi quantita pecas stuks szt"""
)

LOADS = has(LOAD)
CARRIERS = has(CARRIER)
TRIPS = has(TRIP)
DEMAND = has(r"demand forecast volumes? sales orders? eau \w*bedarf absatz demande besoins? demanda domanda")
IDENTIFIES = has(f"{ID} {COUNTER} {NAME}")
PIECES = has(
    r"""units pcs pieces parts items stuck\w* stueck\w* stk teile unites unidades uds piezas pezzi pecas stuks
    kg tons? tonnes? tonnen t lbs?"""
)
FLOW = has(
    rf"""{LOAD} rates? flows? \w*rate frequency freq throughput traffic intensity lph \w*fluss\w* \w*strom
    \w*haufigkeit \w*frequenz \w*intensitat \w*aufkommen durchsatz flux debit frequence cadence taux flujos?
    tasa frecuencia flusso frequenza fluxo przeplyw flode"""
)
AMOUNT = has(
    rf"""{PIECE} demand volumes? vol count amount output production forecast usage eau value \w*menge
    \w*bedarf \w*stuckzahl \w*volumen wert demande demanda produccion domanda quantidade aantal ilosc antall?
    liczba pocet"""
)
MEASURE = has(
    r"""distances? dist length times? duration costs? price setup set_up area width height depth speed
    priority percent share scrap yield utili[sz]ation closeness relationships? adjacency entfernung\w*
    distanz\w* abstand\w* \w*strecke\w* wege?matrix wege \w*lange \w*zeit(?:en)?(?:matrix)? dauer \w*kosten\w*
    preis flache anteil ausschuss \w*leistung longueur temps duree couts? distancias? tiempos? costes? costos?
    distanz[ae] tempo costi afstand\w* odleglosci? avstand interval\w* takt probability mix
    transport_work"""
)
TOTAL = has(
    r"""(?:sub|grand)?totals? totale?s? totali totaux totaal totalt tot sums? suma somme somma soma summa
    razem \w*summen? \w*gesamt\w* ergebnis ^all(?:_stations)?$ overall σ"""  # noqa: RUF001
)
PERIODS = {
    "second": any_of("s sec secs seconds? sek sekunden? secondes? segundos?"),
    "minute": any_of("min mins minutes? minuten? minutos?"),
    "hour": any_of(
        "h hr hrs hours? std stunden? heures? horas? or[ae] uur godz\\w* timme tim hod hodinu saat"
    ),
    "shift": any_of("shifts? schicht(?:en)? equipes? poste turnos? ploeg zmian[ae] skift"),
    "day": any_of(r"d (?:work)?days? (?:arbeits)?tage?n? at j jours? dias? giorn[oi] gg dag dzien dobe den"),
    "week": any_of("w wk weeks? wochen? kw sem semaines? semanas? settiman[ae] tydzien vecka"),
    "month": any_of("mo mth months? monat(?:en?)? mois mes mese[s]? maand miesiac manad"),
    "quarter": any_of("qtr quarters? quartal trimestre"),
    "year": any_of("a y yr years? annum jahre?n? an ans annees? anos? ann[oi] jaar rok ar"),
    "period": any_of("periods? perioden? periodo zeitraum"),
}
# "All shifts" and "Al plant" are no rates: these short words mean "per" only in their own languages.
PER = any_of(
    r"""per pro je par por each every all(?=_(?:ora|anno)\b)
    al(?=_(?:dia|giorno|mese?|ano|turno|minuto|secondo|trimestre)\b)
    na(?=_(?:godz|hod|zmian|dzien|dobe|den|tydzien|miesiac|rok|min|h\b))"""
)
ANY_PERIOD = any_of(" ".join(PERIODS.values()))
OBSERVED = any_of(
    r"""observ\w+ count(?:ed|ing)? survey\w* sampl\w+ stud(?:y|ied) measure\w+ record\w+ logged monitor\w+
    beobacht\w* (?:ge)?zahl(?:t|ung) erfass\w+ erhebung\w* gemessen comptage releves? mesure\w* conteo
    recuento medicion muestreo osserva\w+"""
)
SPAN = any_of(
    "times? duration period window length span dauer zeit zeitraum duree periode temps duracion tiempo"
)
ENDS = (
    has("from von de desde da van od source origin quelle"),
    has("to nach vers a hacia para naar do destination ziel senke"),
)

_BETWEEN = rf" (?:{STATION} )?"
_CORNER = re.compile(
    rf"(?:{FLOW.pattern} )?(?:{_BETWEEN.join(end.pattern for end in ENDS)}"
    rf"|{_BETWEEN.join(end.pattern for end in ENDS[::-1])})"
)
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "#": " no ", "∑": "sum", "°": " "})
_GLUED = re.compile(
    r"(?<=[a-z]{3})per(?=(?:hour|hr|shift|day|week|month|year|load)\b)|\b(?:daily|annual(?!ly))"
)
LONGEST_HEADER = 80


@lru_cache(maxsize=2**12)
def plain(header: str) -> str:
    """ "StückProLadung" and "stuck_pro_ladung" are both "stuck pro ladung"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:300])
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold().translate(_LETTERS)))
    return " ".join(re.findall(r"\d+|[a-z]+(?=[\u2e80-\uffff])|[^\W\d_]+", _GLUED.sub(r" \g<0> ", bare)))


def is_corner(cell: Cell) -> bool:
    """The corner of a chart, as in "From \\ To"."""
    return isinstance(cell, str) and not isinstance(cell, Exact) and bool(_CORNER.match(plain(cell)))


def is_total(cell: Cell) -> bool:
    is_label = isinstance(cell, str) and not isinstance(cell, Exact) and len(cell) < LONGEST_HEADER
    return is_label and bool(TOTAL.search(plain(str(cell))))
