"""The fields of a road layer that are read without being chosen. Letter case does not matter."""

PREPARED = (
    *("centdian", "kmh_fwd", "kmh_back", "frontage", "z_from", "z_to", "layer", "snap"),
    *("startup", "spread", "street", "class", "quantiles"),
)
TAGS = (
    *("highway", "oneway", "oneway:emergency", "junction", "bridge", "tunnel", "layer"),
    *("maxspeed", "maxspeed:forward", "maxspeed:backward", "maxspeed:type", "source:maxspeed"),
    *("emergency", "access", "service", "vehicle", "motor_vehicle", "motorcar", "motorroad"),
    *("maxheight", "maxwidth", "maxweight", "maxweight:conditional", "smoothness"),
    *("route", "duration"),
)
"""OpenStreetMap's. A field may have an underscore for the colon, and other_tags may hold them."""
OSM_CLASSES = "highway", "fclass"
US_CLASSES = "mtfcc", "roadclass"
PLAIN_CLASSES = "class", "type", "road_class"
CITY_CLASSES = (
    *("roadclass", "road_class", "rdclass", "rd_class", "streetclass", "street_class", "st_class"),
    *("street_cla", "road_classification", "roadclassification", "classification", "classifica"),
    *("functional_class", "functionalclass", "functional", "func_class", "funcclass", "funclass"),
    *("fclass", "class", "hierarchy", "roadtype", "road_type", "type"),
)
OVERTURE_RULES = (
    "road_flags",
    "subclass_rules",
    "level_rules",
    "access_restrictions",
    "speed_limits",
)
OVERTURE_CONNECTORS = "connectors", "connector_ids"
ONEWAYS = (
    *("oneway", "one_way", "onewaycode", "oneway_dir", "onewaydir", "one_way_di", "oneway_ind"),
    *("direction", "dir", "trafdir", "traf_dir", "trafficdir", "traffic_dir", "traffic_di"),
    *("dir_travel", "travel_dir", "traveldir", "dir_code", "flow", "flowdir", "flow_dir"),
    *("directionality", "trafficflow", "sens", "einbahn", "access_restrictions"),
)
SPEEDS = (
    *("maxspeed", "max_speed", "speed", "speedlimit", "speed_limit", "speed_limi", "speed_lim"),
    *("speed_mph", "speed_kph", "speed_kmh", "spd_limit", "spd_lim", "spdlimit", "speedlim"),
    *("postedspeed", "posted_speed", "posted_spe", "post_speed", "postspeed", "mph", "kph", "kmh"),
    *("tempo", "vitesse", "speed_limits"),
)
"""`ONEWAYS` and `SPEEDS` are read to find a field that was not chosen."""

WHOLE_NAMES = (
    *("fullname", "full_name", "full_stree", "full_street_name", "fullstname", "fullstreet"),
    *("st_fullname", "st_full", "stname_lab", "linear_name_full", "names", "names.primary"),
    *("names_primary", "streetname", "street", "roadname", "road_name", "name"),
)
NAME_PARTS = (
    (
        ("st_premod", "st_predir", "st_pretyp", "st_presep"),
        "st_name",
        ("st_postyp", "st_type", "st_posdir", "st_posmod"),
    ),
    (("lst_predir",), "lst_name", ("lst_typ", "lst_type", "lst_posdir")),
    (("pre_dir",), "street_name", ("street_type", "suf_dir")),
    (("pre_dir",), "street_nam", ("street_typ", "suf_dir")),
)
"""The fields before a street's own name, that name, and those after it. NG911's come first."""
OTHER_NAMES = "stname", "rd_name", "str_name", "name_1", "name1", "strasse", "nom", "nombre", "ref"

_PARTS = (each for before, core, after in NAME_PARTS for each in (*before, core, *after))
_GROUPS = (
    *(PREPARED, TAGS, (tag.replace(":", "_") for tag in TAGS), ("other_tags", "osmid", "reversed")),
    *(OSM_CLASSES, US_CLASSES, PLAIN_CLASSES, CITY_CLASSES),
    *(("subtype", "subclass"), OVERTURE_RULES, OVERTURE_CONNECTORS),
    *(ONEWAYS, SPEEDS, WHOLE_NAMES, _PARTS, OTHER_NAMES),
)
ALL = tuple(dict.fromkeys(name for group in _GROUPS for name in group))
