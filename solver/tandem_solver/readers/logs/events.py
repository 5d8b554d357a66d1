"""The words for an order, and for the events in its life. Patterns match what `plain` leaves."""

import re

from tandem_solver.readers.cells.vocabulary import COUNTER, FILLER, ID, any_of, has

_NUMBER = rf"(?:{ID}|{COUNTER}|uu?id|guid|name|reference|{FILLER}|d)"
# These name one transport. An order or a job may also be one of production, with many transports.
_TRANSPORT = any_of(
    r"""task mission transport move movement trip transfer request ticket call tanum ta
    (?:transport|transfer|move|agv|driving)_?(?:order|job|task|request) warehouse_task
    (?:transport|fahr)(?:auftrags?)?(?:nr|nummer|id)? fahrt lageraufgabe tache mouvement
    ordre_de_trans\w+ tarea mision movimiento orden_de_trans\w+ missione tarefa missao taak transportopdracht
    zadani[ea]"""
)
_ORDER = any_of(
    r"""(?:\w+_)?(?:order|job)(?:id|no|nr)? \w*auftrags?(?:nr|nummer|id)? ordre commande demande orden pedido
    solicitud ordine ordem opdracht\w* zleceni[ea] zakazka objednavka"""
)
TRANSPORT_ID = re.compile(rf"(?:{_NUMBER} )*{_TRANSPORT}(?:id)?(?: {_NUMBER})*")
ORDER_ID = re.compile(rf"(?:{_NUMBER} )*{_ORDER}(?: {_NUMBER})*|{ID}|uu?id")
EVENT = has(
    r"""events? action activity transition lifecycle milestone message phase stage \w*ereignis\w* aktion
    \w*meldung evenement evento accion azione gebeurtenis zdarzenie udalost handelse"""
)
BEGUN = has(
    r"""creat\w+ new request\w* assign\w* dispatch\w* start\w* pick\w* loaded loading angelegt erstellt
    zugewiesen gestartet aufgenommen aufnahme abgeholt beladen cree\w* affecte\w* prise? chargee? cread[oa]
    asignad[oa] iniciad[oa] recogid[oa] cargad[oa] prelevat[oa] aangemaakt opgehaald"""
)
DONE = re.compile(
    r"(?!.*\b(?:not|nicht|non|no|pick\w*|load\w*)\b)(?:\w+ )?"
    + any_of(
        r"""deliver(?:ed|y) drop\w* unload\w* complete\w* finish\w* done \w*geliefert abgegeben abgabe
        entladen erledigt fertig beendet abgeschlossen livree? deposee? dechargee? terminee? entregad[oa]
        descargad[oa] completad[oa] finalizad[oa] consegnat[oa] completat[oa] afgeleverd"""
    )
    + r"(?: \w+)?"
)
