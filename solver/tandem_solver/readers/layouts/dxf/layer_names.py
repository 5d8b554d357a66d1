"""What the name of a layer says about its lines, in the languages of Europe and in CAD's standards."""

from tandem_solver.readers.cells.vocabulary import has, plain

_AISLES = has(
    r"""\w*paths? aisles? lanes? routes? routing tracks? courses? roads? roadmap
    (?:drive|guide|path|road)?ways? agvs? amrs? fts traffic \w*wege?(?:netz)? \w*gassen? \w*strecken?
    \w*spur(?:en)? \w*kurse? fahr\w+ routen pfade? allees? chemins? trajets? trajectoires? voies? circuits?
    circulations? pasillos? rutas? caminos? recorridos? trayect\w+ percors[oi] corsi[ae] corridoio? rotas?
    corredor(?:es)? \w*paden gangpad tras[ay] drog[ai] sciezk[ai] cesty"""
)
_BUILDING = has(
    r"""\w*walls? partitions? columns? cols pillars? doors? windows? glaz\w* stairs? roof slabs? fenc\w+
    building bldg outlines? contours? boundar(?:y|ies) perimeter rooms? arch\w* struct\w* machine\w*
    equip\w* eqpm furn\w* racks? racking shel[fv]\w* conveyors? pip(?:es?|ing) hvac elec\w* dims?
    dimensions? anno\w* hatch\w* title\w* border frame defpoints \w*wa?e?nde \w*wand \w*mauer\w*
    \w*stu?e?tzen? sa?e?ulen? turen? tueren? fenster treppen? zaun geba?e?ude\w* grundriss umriss
    \w*kontur\w* \w*maschinen? \w*regale? bemassung schraffur \w*rahmen murs? cloisons? poteaux? portes?
    fenetres? batiments? bati cotations? cartouche rayonnages? muros? pared(?:es?)? tabiques? pilar(?:es)?
    columnas? puertas? ventanas? edificios? maquina\w* cotas? estanterias? mur[io] muratur[ae] paret[ei]
    pilastri macchin\w+ scaffal\w+ alvenaria muren muur \w*wanden kolommen gebouw scian[ay]? slupy maszyny
    budynek sten[ay] zdi stroje vagg(?:ar)? vegg(?:er)? seinat? duvar\w* falak стен\w* \w*[墙牆壁벽]\w*"""
)


def names_aisles(layer: str) -> bool:
    return bool(_AISLES.search(plain(layer)))


def names_building(layer: str) -> bool:
    """Walls, machines, dimensions and the like, which are aisles only if the user says so."""
    return bool(_BUILDING.search(plain(layer))) and not names_aisles(layer)
