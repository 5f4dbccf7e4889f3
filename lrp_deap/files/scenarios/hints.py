"""Patterns for words that point to a column's meaning, in lower case and without accents.

A hint decides nothing by itself. With values that suit it, it makes a column a candidate in a
question or a warning, so the lists need be neither complete nor free of false friends.
"""

from lrp_deap.files.tables.loads import WORDS, Measure

ID = (
    r"\b(id|code|cod|codigo|ref|nr|name|nom|nome|nombre|store|plate|placa)\b|nummer|kunde|client"
    r"|customer|regist|kennzeichen|matricul|fahrzeug|ve?h?[ie]cul"
)
LATITUDE, LONGITUDE = r"\blat|breit|enlem|lintang", r"\blon|\blng|\blange|boylam|bujur"
POSITION = r"[ck]o?ord|\bgps|\bgeo|posi[ctz]|\blat|ubicac|location"
POSTCODE, COUNTRY = r"post(al)? ?code|\bzip|\bplz\b|postal", r"country"
DEMAND = "|".join([WORDS[Measure.WEIGHT], WORDS[Measure.COUNT], r"demand|bedarf|\bcarga"])
NOT_DEMAND = r"\b(unit|per|each|tare|avg|max|min|limit|capacity|price|cost|id|class|type)\b"
DATE = (
    r"date|datum|fecha|\bdata\b|\bday\b|\bdia\b|tag\b|\bjour|tarih|tanggal|stamp"
    r"|order|deliver|ship"
)
NOT_OF_AN_ORDER = (
    r"since|birth|\blast\b|first|updat|modif|regist|sign|join|expir|found|\bseit\b|desde"
)
SERVICE = r"(service|unload|stop|dwell|handling) (time|dur|min)|standzeit|entlade|servicio|descarga"
NOT_SERVICE = r"travel|driv|delay|actual|\beta\b|transit|wait|window|start|end|from|early|late"
VOLUME = rf"{WORDS[Measure.VOLUME]}|\b(cu ?ft|m 3|cbm)\b"
RENT = r"\brent|lease|miete|alquiler|loyer|aluguel|fixkosten"
TIMES = {
    "start": r"start|\bfrom\b|earl|open|begin|\bvon\b|\bab\b|fruh|desde|inici|debut|apertura",
    "end": r"\bend|\bto\b|until|late|clos|dead|\bdue|\bbis\b|spat|hasta|\bfi[nm]|cierre",
    "window": r"window|slot|fenster|ventana|franja|janela|creneau|fenetre",
}
# Such times say what happened, and set no limit.
NOT_PLANNED = r"actual|creat|updat|order(ed)? time|placed|arriv|depart|complet|delivered|accept"
AVAILABLE = r"availab|active|in service|status|verfugbar|aktiv|dispon|activo|ativo|estado"
CONSUMPTION = (
    r"\b(mpg|kmpl|kpl)\b|consum|verbrauch|efficien|econom|km (p[eo]r )?l|\bl 100|rendimiento"
)
_MONEY = r"cost[eos]?|kosten|custo|cout|\brate|price|tarif|maliyet|biaya"
# By a vehicle's key: the words that point to it, and those that point away.
VEHICLE = {
    "capacity": (
        r"\bcap\b|[ck]apac|[ck]apa[sz]|payload|nutzlast|zuladung"
        r"|\bcarga|charge utile|\bload|portata",
        r"fuel|tank|batter|engine|seat|passeng|kwh|\bcc\b|current",
    ),
    "count": (r"anzahl|cantidad|quantidade|nombre de|aantal|jumlah|\bnum (vehicles|trucks)", ""),
    "fixed_cost": (
        rf"({_MONEY})$|fixed|fixkosten|\bfijo|\bfixo|\bfixe|daily r|per day|day rate",
        r"\b(km|mile|hour|fuel|total|purchase)",
    ),
    "cost_per_km": (rf"({_MONEY}).*\b(km|mile)|\bkm\b.*({_MONEY})", ""),
    "speed_kmh": (r"speed|geschwindigkeit|velocid|vitesse", r"max|top|current"),
    "max_km": (r"\brange|reichweite|autonom", ""),
    "volume": (VOLUME, r"fuel|tank|engine"),
    "co2_per_km": (r"co 2|emis|carbon", r"class|standard|total|per (l|kwh)"),
}
