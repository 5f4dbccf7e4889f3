"""The columns of a scenario's tables, with the other names that people give them."""

from dataclasses import replace

from lrp_deap.files.scenarios import hints
from lrp_deap.files.tables.headers import Field, Schema
from lrp_deap.model.vehicle import FUEL_KEYS


def _id_field(*nouns: str) -> Field:
    names = [
        f"{noun} {tag}" for tag in ("id", "code", "no", "number", "nr", "ref") for noun in nouns
    ]
    names += ["identifier", "code", *nouns, *(f"{noun} name" for noun in nouns), "name", "no"]
    return Field("id", "text", ",".join(names), prefixes="*", hints=hints.ID)


def _only(*nouns: str) -> str:
    forms = (
        "allowed {}s",
        "allowed {}",
        "permitted {}s",
        "permitted {}",
        "{}s allowed",
        "only {}s",
    )
    return ",".join(form.format(noun) for noun in nouns for form in forms)


def _time_field(key: str, kind: str, names: str, also: str = "") -> Field:
    ends = {"earliest": "start", "opens": "start", "latest": "end", "closes": "end"}
    ends |= {"shift_start": "start", "shift_end": "end"}
    return Field(
        key, kind, names, since=2, blanks=(*ANY, "any time", "anytime", "all day"), also=also,
        hints=hints.TIMES[ends.get(key, key)], unlike=hints.NOT_PLANNED,
    )  # fmt: skip


def _window_field(names: str, *ends: str) -> Field:
    return replace(_time_field("window", "window", names), parts=ends)


NO_LIMIT = ("unlimited", "none", "inf")
DASHES = ("-", "–")
ANY = ("any", "all", "n/a", *DASHES)
_POSITION = (
    Field("x", "km", "x coord,x coordinate,easting", optional=False, position=True, prefixes="*"),
    Field("y", "km", "y coord,y coordinate,northing", optional=False, prefixes="*"),
    Field(
        "lat",
        "degrees",
        "latitude",
        optional=False,
        position=True,
        prefixes="*",
        hints=hints.LATITUDE,
    ),
    Field(
        "lon", "degrees", "longitude,lng,long", optional=False, prefixes="*", hints=hints.LONGITUDE
    ),
    # Where the header is no help, the values are: nothing else looks like a pair of degrees.
    Field(
        "position",
        "point",
        optional=False,
        parts=("lat", "lon"),
        hints=hints.POSITION,
        also="position,coordinates,coords,lat lon,lat long,lat lng,lon lat,gps,location,geometry",
    ),
)
DEPOT_FIELDS = (
    _id_field("depot", "warehouse", "facility", "site", "location"),
    *_POSITION,
    Field(
        "cost",
        "money",
        "depot cost,fixed cost,running cost,operating cost,costs,rent,monthly rent,monthly cost",
        hints=hints.RENT,
    ),
    Field(
        "capacity", "load", "depot capacity,max capacity,throughput,max load,max", blanks=NO_LIMIT
    ),
    Field("opening_cost", "money", "open cost,cost to open,setup cost,opening costs"),
    Field("closing_cost", "money", "close cost,cost to close,closure cost,closing costs"),
    Field(
        "open_at_start",
        "yes/no",
        "initially open,already open,open now,currently open,open today,is open,open",
    ),
    Field(
        "must_open",
        "yes/no",
        "must be open,must stay open,always open,force open,forced open,keep open",
        since=2,
    ),
    Field(
        "must_close",
        "yes/no",
        "must be closed,must stay closed,always closed,never open,force close,force closed,"
        "forced closed,keep closed",
        since=2,
    ),
    _time_field(
        "opens",
        "clock",
        "opens at,opening time,open time,open from,earliest,ready time,start time",
        also="open",
    ),
    _time_field(
        "closes",
        "clock",
        "closes at,closing time,close time,open until,latest,due time,end time",
        also="close",
    ),
    _window_field("opening hours,hours,operating hours,time window", "opens", "closes"),
    Field("co2", "kg of CO2", "depot co2,co2e,emissions,co2 per period", since=3, blanks=DASHES),
    Field(
        "cost_per_unit",
        "money per unit",
        "handling cost per unit,unit cost",
        since=3,
        blanks=DASHES,
    ),
    Field("co2_per_unit", "kg per unit", "handling co2 per unit", since=3, blanks=DASHES),
    Field("source", "text", "source id,supplied by,supplied from", since=3, blanks=ANY),
    Field("candidates", "number", "number of candidates,candidate sites", since=3, blanks=DASHES),
    Field(
        "max_routes",
        "number",
        "maximum routes,most routes,max vehicles,maximum vehicles",
        since=4,
        blanks=NO_LIMIT,
    ),
    Field(
        "radius_km",
        "km",
        "radius,service radius,delivery radius,max radius",
        since=4,
        blanks=(*NO_LIMIT, *DASHES),
    ),
)
SOURCE_FIELDS = (
    _id_field("source", "plant", "port", "factory", "supplier", "site", "location"),
    *_POSITION,
    Field("share", "number", "supply share,share of supply"),
)
PERIOD_FIELDS = (
    _id_field("period", "label"),
    Field("repeats", "number", "repeat,repetitions,times,days,number of days,occurrences"),
    Field("stage", "text", "phase", blanks=DASHES),
    Field("demand_cv", "number", "cv,coefficient of variation", blanks=DASHES),
)
YEAR_FIELDS = (
    _id_field("year"),
    Field("demand", "number", "demand factor", blanks=DASHES),
    Field("order_growth", "number", "order factor", blanks=DASHES),
)
DEMAND = Field(
    "demand",
    "load",
    "demands,quantity,qty,order quantity,order size,load,weight,volume",
    optional=False,
    hints=hints.DEMAND,
    unlike=hints.NOT_DEMAND,
    by_unit=True,
)
PERIOD = Field(
    "period",
    "text",
    "periods,period id,month,season,week,quarter,date,day",
    optional=False,
    prefixes="delivery visit planning",
    hints=hints.DATE,
    unlike=hints.NOT_OF_AN_ORDER,
    holds_days=True,
)
CUSTOMER_FIELDS = (
    _id_field("customer", "cust", "client", "store", "shop", "outlet", "site", "location"),
    *_POSITION,
    # Before demand, for which "volume" stands in format 1.
    Field("volume", "volume", "order volume,cube", since=2, blanks=DASHES, hints=hints.VOLUME),
    DEMAND,
    Field(
        "pickup",
        "load",
        "pickups,pickup quantity,pickup qty,pickup weight,pickup demand,pickup load,collection,"
        "collect,backhaul,return quantity,return weight",
        since=3,
        blanks=DASHES,
    ),
    Field("order_chance", "number", "order probability,chance,probability", 3, DASHES),
    Field(
        "demand_sd",
        "load",
        "demand std,demand stdev,demand std dev,sd,standard deviation",
        3,
        DASHES,
    ),
    Field("carrier_cost", "money", "carrier price,carrier rate", since=3, blanks=(*DASHES, "n/a")),
    Field(
        "service_minutes",
        "minutes",
        "service,service time,service duration,unloading time,drop time,stop time",
        hints=hints.SERVICE,
        unlike=hints.NOT_SERVICE,
        by_unit=True,
    ),
    PERIOD,
    _time_field(
        "earliest",
        "clock",
        "earliest time,earliest delivery,earliest arrival,window start,time window start,tw start,"
        "delivery window start,window from,time window from,time from,deliver from,not before,"
        "ready time,start time,opens,open,opening time,open time,tw open,tw early,available from",
    ),
    _time_field(
        "latest",
        "clock",
        "latest time,latest delivery,latest arrival,window end,time window end,tw end,"
        "delivery window end,window to,time window to,time to,deliver by,not after,due time,"
        "end time,deadline,closes,close,closing time,close time,tw close,tw late,available to,"
        "available until",
    ),
    _window_field(
        "time window,delivery window,tw,time slot,delivery slot,opening hours", "earliest", "latest"
    ),
    Field("may_wait", "number", "may wait periods,max wait", 4, DASHES, False, prefixes=""),
    Field("patterns", "patterns", "pattern,visit patterns", 4, DASHES, False, prefixes=""),
    Field("visits", "number", "number of visits", 4, DASHES, False, prefixes=""),
    # Never "depot" or "vehicle", which may only say how the customer is served today.
    Field("depots", "list", _only("depot"), since=2, blanks=ANY),
    Field("vehicles", "list", _only("vehicle", "vehicle type"), since=2, blanks=ANY),
    *(
        Field(
            f"today_{noun}",
            kind,
            f"todays {noun},today s {noun},{noun} today",
            4,
            DASHES,
            False,
            prefixes="",
        )
        for noun, kind in (
            ("depot", "text"),
            ("route", "text"),
            ("vehicle", "text"),
            ("stop", "number"),
        )
    ),
)


def _vehicle_field(key: str, kind: str, others: str = "", since: int = 1) -> Field:
    names = (key, *filter(None, others.split(",")))
    nouns = (f"{noun} {name}" for noun in ("vehicle", "truck", "van") for name in names)
    unlimited = key in ("count", "volume") or key.startswith("max_")
    # "n/a" suits a limit or another kind of engine, but for a cost it may mean unknown.
    may_not_apply = unlimited or key.startswith(("fuel", "kwh", "co2"))
    blanks = DASHES + NO_LIMIT * unlimited + ("n/a",) * may_not_apply
    pointing, away = hints.VEHICLE.get(key, ("", ""))
    return Field(key, kind, ",".join((*names, *nouns)), since, blanks, hints=pointing, unlike=away)


VEHICLE_KEYS = (
    _vehicle_field("capacity", "load", "payload,max load,max weight,weight capacity"),
    _vehicle_field(
        "count", "number", "vehicles,trucks,number of vehicles,number of trucks,fleet size"
    ),
    _vehicle_field("fixed_cost", "money", "cost per route,cost per day,daily cost"),
    _vehicle_field("cost_per_km", "money per km"),
    _vehicle_field("speed_kmh", "km/h", "speed,average speed"),
    _vehicle_field("max_hours", "hours", "shift limit,shift length,max shift,max duration"),
    _vehicle_field("fuel_empty", "litres per km"),
    _vehicle_field("fuel_full", "litres per km"),
    _vehicle_field("co2_per_litre", "kg", "co2 per liter"),
    _vehicle_field("cost_per_hour", "money per hour", "hourly cost,hourly rate,cost per h", 2),
    _vehicle_field("max_km", "km", "range,max distance,max range,distance limit", 2),
    _vehicle_field("max_stops", "number", "maximum stops,stop limit,max drops,max visits", 2),
    _vehicle_field("volume", "volume", "max volume,volume capacity,cube", 2),
    replace(_vehicle_field("depot", "text", "home depot,home,base,depot id", 2), blanks=ANY),
    _vehicle_field("duration_factor", "number", "time factor", 2),
    _vehicle_field("kwh_empty", "kwh per km", "", 2),
    _vehicle_field("kwh_full", "kwh per km", "", 2),
    _vehicle_field("co2_per_kwh", "kg per kwh", "", 2),
    _vehicle_field("co2_per_km", "kg per km", "", 3),
    _vehicle_field("ownership_cost", "money", "cost of ownership", 3),
    _vehicle_field("owned", "number", "already owned,number owned", 3),
    Field("max_trips", "number", "maximum trips,trips,trips per day,trip limit", 3, DASHES),
    _vehicle_field("reload_minutes", "minutes", "reload,reload time,reloading time", 3),
    Field("returns", "yes/no", "returns to depot,return to depot,returns home", 3, DASHES),
    replace(_time_field("shift_start", "clock", "shift starts,shift from,start of shift"), since=3),
    replace(_time_field("shift_end", "clock", "shift ends,shift until,end of shift"), since=3),
    Field("stays_at_depot", "yes/no", "stays at its depot,stay at depot", 4, DASHES),
    _vehicle_field("cost_per_stop", "money", "cost per drop,cost per visit,stop cost", 4),
    _vehicle_field("fuel_price", "money per litre", "diesel price,price per litre", 4),
    _vehicle_field("kwh_price", "money per kwh", "electricity price,price per kwh", 4),
)
CARRIER_KEYS = (
    Field("fixed_cost", "money", "cost per order", 3),
    Field("cost_per_unit", "money per unit", since=3),
    Field("co2_per_unit", "kg per unit", since=3),
    Field("hours", "hours", since=3),
)
SUPPLY_KEYS = tuple(
    replace(
        field, names="co2 per liter" * (field.key == "co2_per_litre"), since=max(3, field.since)
    )
    for field in VEHICLE_KEYS
    if field.key in ("capacity", "fixed_cost", "cost_per_km", "fuel_price", *FUEL_KEYS)
)
VEHICLE_FIELDS = (
    _id_field("vehicle type", "type", "vehicle", "model"),
    *(
        replace(field, names=f"{field.names},number,available,quantity,qty")
        if field.key == "count"
        else field
        for field in VEHICLE_KEYS
    ),
    replace(_window_field("", "shift_start", "shift_end"), since=3, also="shift,working hours"),
    Field(
        "available",
        "yes/no",
        since=2,
        optional=False,
        also="available,is available",
        hints=hints.AVAILABLE,
    ),
)

_PLACE_WORDS = "site location loc address point node geo gps coord coordinate pos position"
CUSTOMER_WORDS = (
    f"{_PLACE_WORDS} customer cust client store shop outlet order orders ordered delivery drop "
    "stop dropoff ship shipment to destination dest total gross demand"
)
DEPOTS = Schema(
    DEPOT_FIELDS,
    "depots",
    f"{_PLACE_WORDS} depot warehouse wh facility hub dc plant candidate total",
    "customer cust client destination dest",
)
CUSTOMERS = Schema(
    CUSTOMER_FIELDS,
    "customers",
    CUSTOMER_WORDS,
    "depot warehouse wh hub dc origin source src vehicle truck driver route",
)
VEHICLES = Schema(VEHICLE_FIELDS, "vehicles", "vehicle truck van fleet type total", "depot driver")
SOURCES = Schema(SOURCE_FIELDS, "sources", f"{_PLACE_WORDS} source plant port factory supplier")
_PLACING = (
    Field(
        "postcode",
        "text",
        "postal code,post code,zip,zip code,zip code prefix,zip postal code,plz,postleitzahl,npa,"
        "cep,code postal,codigo postal,código postal,postnummer,pin code,outcode",
        optional=False,
        position=True,
        prefixes=f"{CUSTOMER_WORDS} shipping depot warehouse",
        hints=hints.POSTCODE,
    ),
    Field(
        "country",
        "text",
        "country code,country name,country region,land,pays,pais,país",
        optional=False,
        prefixes=f"{CUSTOMER_WORDS} shipping depot warehouse",
        hints=hints.COUNTRY,
    ),
)
POSTCODES = Schema(
    (replace(_PLACING[0], also="code,pc,pcd,pcds", prefixes="*"), _PLACING[1], *_POSITION),
    "postcodes",
    _PLACE_WORDS,
)
PERIODS = Schema(PERIOD_FIELDS, "periods", "period")
YEARS = Schema(YEAR_FIELDS, "years", "year")
SCHEMAS = {schema.role: schema for schema in (DEPOTS, CUSTOMERS, VEHICLES, PERIODS, SOURCES, YEARS)}


def with_postcodes(schema: Schema) -> Schema:
    """These columns mean something only beside the setting postcodes."""
    return schema if schema is VEHICLES else replace(schema, fields=(*_PLACING, *schema.fields))
