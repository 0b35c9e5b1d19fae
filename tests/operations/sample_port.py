"""A small simulated port. `python -m tests.operations.sample_port` stores this version's backup."""

import io
import tempfile
from importlib.metadata import version
from pathlib import Path
from uuid import UUID

from PIL import Image

from bollardwatch.monitor.backup import back_up
from bollardwatch.monitor.photos import add_photo
from bollardwatch.monitor.readings import list_readings, void_reading
from bollardwatch.monitor.service import open_service
from bollardwatch.settings import Settings
from bollardwatch.store import inspections
from tests.support.service import NOW, send

BACKUPS = Path(__file__).with_name("backups")
THIN, BERTH = "O'Neil-1", "제1부두"
PHOTO = UUID(int=2)
NOTE = 'tab\there, \\N, "quoted"\nand 한글'
QUOTED_NOTE = '"{}"'.format(NOTE.replace('"', '""'))
FILES = {
    "assets": f"""asset_id,berth,kind,capacity_t,installed_on,latitude,longitude
{THIN},{BERTH},bollard,35,2001-03-01,35.1,129.04
A-2,{BERTH},bollard,35,2001-03-01,35.1002,129.04
B-1,South Quay,bollard,100,2008-09-01,,
""",
    "readings": f"""asset_id,point,measured_at,thickness_mm,coating_mm,note
{THIN},sea,2006-05-01,24.1,,
{THIN},sea,2016-05-01,21.2,,
{THIN},sea,2024-05-01,23.9,,
{THIN},sea,2025-05-01,18.5,0.5,{QUOTED_NOTE}
A-2,sea,2025-05-01,24.3,,
UNKNOWN-1,sea,2025-05-02,20.0,,
""",
    "corrosion": f"""berth,exposed_from,exposed_to,rate_mm_per_year
{BERTH},2023-01-01,2024-01-01,0.12
""",
    "occupancy": f"""berth,arrived_at,departed_at,vessel,gross_tonnage
{BERTH},2025-11-02 08:00,2025-11-05 17:00,SAMPLE STAR,2500
""",
    "loads": """asset_id,measured_at,tension_kn
A-2,2025-11-03 08:00:00,20
A-2,2025-11-03 08:00:10,90
A-2,2025-11-03 08:00:20,30
""",
}


def unwatched(stage, share):
    """Progress that is not shown."""


def fill(service):
    for kind, text in FILES.items():
        assert send(service, kind, text, filename=f"simulated-{kind}.csv").accepted
    slip = next(r for r in list_readings(service, THIN) if r["thickness_mm"] == 23.9)
    void_reading(service, slip["id"], reason="Wrong bollard", actor="manager-1", now=NOW)
    entry = {"import_id": None, "sha256": "", "entered_at": NOW, "actor": "inspector-1", "now": NOW}
    with service.db.transaction() as connection:
        inspections.insert(connection, UUID(int=1), "a-2", **entry)
    picture = io.BytesIO()
    Image.new("RGB", (32, 24), "brown").save(picture, "JPEG")
    add_photo(service, UUID(int=1), PHOTO, picture.getvalue(), actor="inspector-1", now=NOW)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(database_url=None, data_dir=folder, timezone="Asia/Seoul")
        with open_service(settings) as service:
            fill(service)
            print(back_up(settings, BACKUPS / f"{version('bollardwatch')}.zip", NOW, unwatched))
