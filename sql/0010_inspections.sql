-- What inspectors send from the entry form.

-- An entry's readings are those of its import. The phone makes `id`, and sends the entry until it
-- hears an answer; a row here says that it has been stored.
CREATE TABLE inspections (
    id uuid PRIMARY KEY,
    asset integer NOT NULL REFERENCES assets,
    import_id bigint REFERENCES imports,
    -- Of what was sent, to tell a repeat from another entry under the same id.
    sha256 text NOT NULL,
    entered_at timestamptz NOT NULL,
    received_at timestamptz NOT NULL,
    actor text NOT NULL
);

-- JPEG, as this service encoded it. The phone makes `id` too.
CREATE TABLE photos (
    id uuid PRIMARY KEY,
    inspection uuid NOT NULL REFERENCES inspections,
    received_at timestamptz NOT NULL,
    actor text NOT NULL,
    width_px integer NOT NULL,
    height_px integer NOT NULL,
    thumbnail bytea NOT NULL,
    image bytea NOT NULL
);
ALTER TABLE photos ALTER image SET STORAGE EXTERNAL;
CREATE INDEX inspections_by_asset ON inspections (asset);
CREATE INDEX photos_by_inspection ON photos (inspection);
