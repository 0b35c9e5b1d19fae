-- What inspectors send from the entry form.

-- An entry's readings are those of its import. The phone makes `id`, and sends the entry until it
-- hears an answer; a row here says that it has been stored.
CREATE TABLE inspections (
    id uuid PRIMARY KEY,
    asset integer NOT NULL REFERENCES assets,
    -- Null for an entry of photos alone.
    import_id bigint REFERENCES imports,
    -- Of what was sent, to tell a repeat from another entry under the same id.
    sha256 text NOT NULL,
    measured_at timestamptz NOT NULL,
    note text NOT NULL,
    received_at timestamptz NOT NULL,
    actor text NOT NULL,
    -- What was not stored and why, and the warnings, so that a repeat gets the same answer.
    outcome jsonb NOT NULL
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

-- A file between its preview and its import, here so that any replica can take the next step.
CREATE TABLE uploads (
    id uuid PRIMARY KEY,
    kind text NOT NULL,
    filename text NOT NULL,
    actor text NOT NULL,
    uploaded_at timestamptz NOT NULL,
    options jsonb NOT NULL,
    -- Dropped once it is imported: the import keeps the original.
    data bytea,
    import_id bigint REFERENCES imports,
    -- What the last dry run made of it, or why it was refused.
    preview jsonb,
    -- While it is being read: a stored `Text`, the share of that stage done, and the last sign of
    -- life from the process that reads it.
    stage jsonb,
    share double precision,
    beat_at timestamptz
);
ALTER TABLE uploads ALTER data SET STORAGE EXTERNAL;
