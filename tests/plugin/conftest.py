import gc
from contextlib import suppress

import pytest
from qgis.core import QgsProcessingContext, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from support.application import start
from support.toolbox import Profile, build_zip

# From its import on, pyogrio turns all of GDAL's warnings into Python's, those of QGIS too.
# Left to geopandas, that would depend on the order of the tests.
with suppress(ImportError):
    import pyogrio  # noqa: F401


@pytest.fixture(scope="session", autouse=True)
def plugin(tmp_path_factory):
    application, plugin = start(tmp_path_factory.mktemp("profile"))
    yield plugin
    plugin.unload()
    # PyQGIS keeps the frames of every failed run, and their layers must not outlive QGIS.
    for kept in gc.get_objects():
        holds_data = type(kept) in (QgsProcessingContext, QgsVectorLayer)
        if holds_data and not sip.isdeleted(kept) and sip.ispyowned(kept):
            sip.delete(kept)
    application.exitQgis()


@pytest.fixture(autouse=True)
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    return build_zip(tmp_path_factory.mktemp("zip"))


@pytest.fixture(scope="session")
def installed(archive, tmp_path_factory):
    return Profile(tmp_path_factory.mktemp("installed")).install(archive)
