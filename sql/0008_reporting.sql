-- All that Grafana's role can read: stored results, with no people, addresses, notes or files.
CREATE SCHEMA reporting;

CREATE INDEX berth_state_by_name ON berth_state (berth);

CREATE VIEW reporting.freshness AS
SELECT
    (SELECT assessed_at FROM assessments ORDER BY id DESC LIMIT 1) AS assessed_at,
    EXISTS (SELECT FROM facts WHERE name = 'demo') AS simulated;

-- Bollards in service. The lower the urgency, the more urgent.
CREATE VIEW reporting.bollards AS
SELECT
    asset, asset_id, berth, berth_key, kind, capacity_t, sensitive, status, urgency, as_of,
    nominal_mm, t_min_mm, thickness_mm, margin_mm, residual_capacity_t, point, measured_on,
    next_inspection_on, rate_mm_per_year, years_p10, years_p50, years_p90, forecast_point,
    api_long_term_mm_per_year, api_short_term_mm_per_year, api_remaining_life_years,
    peak_load_kn, fatigue_damage
FROM asset_state;

CREATE VIEW reporting.positions AS
SELECT id AS asset, port, latitude, longitude FROM assets WHERE NOT undone;

-- Of the casting that stands there now. The wall is what is left under the coating.
CREATE VIEW reporting.readings AS
SELECT asset, measured_at, point, thickness_mm - coalesce(coating_mm, 0) AS wall_mm
FROM readings JOIN assets ON assets.id = readings.asset AND assets.life = readings.life
WHERE thickness_mm IS NOT NULL AND voided_at IS NULL AND NOT readings.undone;

CREATE VIEW reporting.forecast AS
SELECT
    asset,
    (as_of + make_interval(years => years)) AT TIME ZONE 'UTC' AS at,
    (band_mm -> step::integer - 1 ->> 0)::double precision AS p10_mm,
    (band_mm -> step::integer - 1 ->> 1)::double precision AS p50_mm,
    (band_mm -> step::integer - 1 ->> 2)::double precision AS p90_mm
FROM asset_state, unnest(ARRAY[0, 2, 5, 10, 15, 20, 30]) WITH ORDINALITY AS steps (years, step)
WHERE thickness_mm IS NOT NULL;

CREATE VIEW reporting.history AS
SELECT asset, assessed_at, status, thickness_mm, margin_mm, years_p10, years_p50, years_p90
FROM assessment_history;

CREATE VIEW reporting.open_alarms AS
SELECT id, asset, rule, level, raised_at, acknowledged_at FROM alarms WHERE closed_at IS NULL;

-- One row for each size and status.
CREATE VIEW reporting.sizes AS
SELECT
    kind, capacity_t, sensitive, status, bollards, overdue, measured,
    least_margin_mm, greatest_margin_mm, total_margin_mm, least_years_p10
FROM size_summary;

CREATE VIEW reporting.berths AS
SELECT
    berth_key, berth, bollards, status, urgency, least_margin_mm, least_years_p10,
    largest_ship_gt, limiting_asset_id, drops_in_year
FROM berth_state;

CREATE VIEW reporting.berth_months AS
SELECT berth_key, month, occupied_share FROM berth_months;

CREATE VIEW reporting.stays AS
SELECT berth_key, arrived_at, departed_at, vessel, gross_tonnage
FROM occupancy WHERE current AND NOT undone;

CREATE VIEW reporting.imports AS
SELECT id, imported_at, kind, accepted, duplicates, rejected, skipped, undone_at FROM imports;
