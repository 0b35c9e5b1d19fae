"""The baseline: the script that an engineer would write. Takes the readings file."""

import sys

import numpy as np
import pandas as pd

readings = pd.read_csv(sys.argv[1], parse_dates=["measured_at"])
readings["years"] = (readings["measured_at"] - readings["measured_at"].min()).dt.days / 365.25
slopes = {
    point: np.polyfit(group["years"], group["thickness_mm"], 1)[0]
    for point, group in readings.groupby(["asset_id", "point"])
}
print(len(slopes), min(slopes.values()))
