import math

import pytest

import ent
from ent.stands import stand_from
from helpers import summer

PFTS = """
[pfts.seedling_oak]
parent = "Quercus rubra"
height_range = 10

[pfts."Quercus rubra"]
parent = "cold_broadleaf_early"
specific_leaf_area = 28
parameters.phenology.ent.growing_length = 300
parameters."water_stress.porporato.onset" = 0.4
"""
STAND = """
lat = 42.5
lon = -72.2
soil = { texture = "sandy loam", organic = 0.1 }

[[patches]]
area = 0.8
cohorts = [
    { pft = "quercus_rubra", dbh = 35, stems_per_ha = 300 },
    { species = "Tsuga canadensis", dbh = 12, density = 0.05, pools = { foliage = 0.1 } },
]

[[patches]]
area = 0.2
age = 3
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="stand.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_a_species_inherits_what_it_does_not_change(write):
    types = ent.read_pfts(write(PFTS))
    seedling = types["seedling_oak"]
    assert (seedling.specific_leaf_area, seedling.height_range) == (28, 10)
    assert seedling.wood_scale == ent.pfts()["cold_broadleaf_early"].wood_scale
    site = ent.Site(lat=45, lon=0, patches=[ent.Patch(1, [ent.Cohort(seedling)])])
    used = ent.Model(site, "yibs", {"phenology": "ent"}).parameters
    assert used["phenology.ent.growing_length.seedling_oak"] == 300
    assert used["water_stress.porporato.onset.seedling_oak"] == 0.4
    assert used["water_stress.porporato.wilting.seedling_oak"] == 0.29


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[oak]\nparent = "dbf"\nspecific_leaf_aera = 3', "Did you mean 'specific_leaf_area'"),
        ('[oak]\nparent = "dfb"', "Did you mean 'dbf'"),
        ("[oak]\nc4 = true", "parent ="),
        ('[DBF]\nparent = "enf"', "taken"),
        ('[a]\nparent = "b"\n[b]\nparent = "a"', "circle"),
        ('[oak]\nparent = "dbf"\nleaf_longevity = true', "must be a number"),
        ('[oak]\nparent = "dbf"\nleaf_longevity = 99', "from 0.1 to 30"),
        ('[oak]\nparent = "c3_grass"\nform = "tree"', "height_rate"),
        ('[oak]\nparent = "dbf"\nparameters.phenology.ent.cooll = 280', "phenology.ent.cool'"),
        ('[oak]\nparent = "dbf"\nparameters.phenology.ent.smoothing = 5', "same for all"),
        ('parent = "dbf"', "Expected a table"),
    ],
)
def test_bad_plant_types_are_refused(write, text, message):
    with pytest.raises(ent.EntError, match=message) as error:
        ent.read_pfts(write(text))
    assert "stand.toml" in str(error.value)


def test_a_stand_is_read_as_written(write):
    site = ent.read_stand(write(STAND + PFTS), lon=0, defaults={"lat": 0, "elevation": 340})
    assert (site.lat, site.lon, site.elevation) == (42.5, 0, 340)
    assert (site.soil.sand, site.soil.organic) == (0.58, 0.1)
    assert [(patch.area, patch.age) for patch in site.patches] == [(0.8, 0), (0.2, 3)]
    oak, hemlock = site.cohorts
    assert (oak.pft.name, oak.dbh, oak.density) == ("Quercus rubra", 35, 0.03)
    assert (hemlock.pft.name, hemlock.pools.total) == ("evergreen_needleleaf_late", 0.1)
    assert ent.Model(site).run(summer(), "gpp", by="pft")["gpp"].max() > 0


def test_files_that_a_stand_names_are_beside_it(write):
    write(PFTS, "species.toml")
    write("species,dbh\nQuercus rubra,30\n", "trees.csv")
    text = """pfts = "species.toml"
        [stand]
        inventory = { file = "trees.csv", plot_area = 100 }
        cohorts = [{ pft = "c3_grass", cover = 0.2 }]"""
    oak, grass = ent.read_stand(write(text), lat=45, lon=0).cohorts
    assert (oak.pft.specific_leaf_area, oak.density, grass.cover) == (28, 0.01, 0.2)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"cohort": []}, "Did you mean 'cohorts'"),
        ({"cohorts": {"pft": "dbf"}}, "double brackets"),
        (
            {"cohorts": [{"pft": "dbf", "dhb": 3}]},
            "cohort 1: Unknown key 'dhb'. Did you mean 'dbh'",
        ),
        ({"cohorts": [{"pft": "dbf", "dbh": "35 cm"}]}, "must be a number"),
        ({"cohorts": [{"pft": "dbf", "dbh": 30, "density": 300}]}, "basal area"),
        ({"patches": [{"area": 0.5}]}, "add up to 1"),
        ({"patches": [{"area": 50}]}, "patch 1: area is 50"),
        ({"patches": [{}], "cohorts": []}, "or else"),
        ({}, "or else"),
    ],
)
def test_bad_stands_are_refused(table, message):
    with pytest.raises(ent.EntError, match=message):
        stand_from({"lat": 45, "lon": 0, **table})


@pytest.fixture
def inventory(write):
    return lambda text, **options: ent.read_stand(
        write(text, "trees.csv"), lat=45, lon=0, **options
    )


def summary(cohorts):
    return [(each.pft.name, round(each.dbh, 6), round(each.density * 1e4, 6)) for each in cohorts]


def test_binning_keeps_stems_and_basal_area(inventory):
    site = inventory(
        "species,dbh,height\nFagus sylvatica,30,20\nsugar maple,34,\nPicea abies,8,\n",
        plot_area=500,
    )
    assert summary(site.cohorts) == [
        ("cold_broadleaf_late", round(math.sqrt((30**2 + 34**2) / 2), 6), 40),
        ("evergreen_needleleaf_late", 8, 20),
    ]
    assert site.cohorts[0].height == pytest.approx(20)


@pytest.mark.parametrize(
    "text",
    [
        "species,dbh,plot_area\nPinus,25.4,200\nPinus,25.4,\n",
        "Species;DBH (mm);Plot area (ha);n\nPinus sylvestris L.;254;0,02;2\n",
        "genus,species,dbh_in,stems_per_ha\nPinus,strobus,10,100\n",
        "pft,species,diameter [m],density (m-2)\nevergreen_needleleaf_early,XYZ,0.254,0.01\n",
        f"common name,girth,Stems/ha\nScots pine,{25.4 * math.pi},100\n",
        "species,dbh,TPA\nPinus,25.4,40.468564224\n",
        "species,dbh,stems (ha⁻¹),status\nPinus,25.4,100,Live\nPinus,,100,dead\n",
        "species,dbh,plot_area_m2,year\nPinus,20,100,2001\nPinus,25.4,100,2011\n",
        "plot,species,dbh,stems_per_ha\nA,Pinus,25.4,200\nB,,,\n",
        "plot,species,dbh,plot area (m²),count\nA,Pinus,25.4,100,3\nB,Pinus,25.4,300,1\n",
    ],
)
def test_every_way_to_say_100_pines_a_hectare(inventory, text):
    assert summary(inventory(text).cohorts) == [("evergreen_needleleaf_early", 25.4, 100)]


def test_plots_may_be_patches(inventory):
    text = "plot,species,dbh,plot_area\nA,Pinus,20,100\nB,Larix,10,300\n"
    first, second = inventory(text, by_plot=True).patches
    assert (first.area, summary(first.cohorts)) == (0.25, [("evergreen_needleleaf_early", 20, 100)])
    assert (second.area, second.cohorts[0].density) == (0.75, pytest.approx(1 / 300))


def test_users_say_what_their_codes_and_columns_mean(inventory, write):
    site = inventory(
        "Art,BHD\nQURU,300\nQuercus rubra,200\nQuercus ilex,100\n",
        plot_area=100,
        pfts=write(PFTS),
        species={"quru": "seedling_oak"},
        columns={"species": "Art", "dbh": "BHD"},
        units={"dbh": "mm"},
    )
    assert [(each.pft.name, each.dbh) for each in site.cohorts] == [
        ("seedling_oak", 30),
        ("Quercus rubra", 20),
        ("evergreen_broadleaf_late", 10),
    ]


def test_accents_match_however_they_are_stored_and_unused_columns_are_named(inventory, caplog):
    site = inventory(
        "species,dbh,cuont\nE\u0301rable,20,3\n", plot_area=99, species={"Érable": "dbf"}
    )
    assert site.cohorts[0].pft.name == "dbf"
    assert "not using the columns cuont" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species,dbh\nPinus,20\n", "plot area or stems a hectare"),
        ("species,size,plot_area\nPinus,20,100\n", "no column of diameters"),
        ("species,dbh,plot_area\nPinus,20,100\nQuercas,9,100\nXX,9,100\n", "line 3.*quercus.*'XX'"),
        ("species,dbh,plot_area\nPinus,20,100\nPinus,,100\n", "line 3, column dbh"),
        ("species,dbh,plot_area\nPinus,-20,100\n", "above 0"),
        ("species,dbh,plot_area\nPinus,20,0.04\n", "hectares"),
        ("species,dbh,plot_area\nPinus,0.3,400\n", "metres"),
        ("species,dbh,stems_per_ha\nPinus,300,500\n", "basal area"),
        ("species,dbh,density\nPinus,20,5\n", "could be stems a hectare"),
        ("species,dbh (furlong),plot_area\nPinus,20,100\n", "Unknown unit"),
        ("species,dbh_mm (cm),plot_area\nPinus,20,100\n", "both"),
        ("species,dbh,plot_area,status\nPinus,20,100,2\n", "'live' or 'dead'"),
        ("species,dbh,plot_area\nc3_grass,2,100\n", "herb"),
    ],
)
def test_doubtful_inventories_are_refused(inventory, text, message):
    with pytest.raises(ent.EntError, match=message) as error:
        inventory(text)
    assert "trees.csv" in str(error.value)
