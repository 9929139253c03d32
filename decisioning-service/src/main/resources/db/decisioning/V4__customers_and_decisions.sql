-- The rows of every data schema. A schema's fields are data, never DDL.
create table data_row (
    schema_id uuid   not null,
    row_key   text collate "C" not null,
    tenant_id uuid   not null,
    position  bigint generated always as identity,
    data      jsonb  not null,
    primary key (schema_id, row_key)
);

create index data_row_in_order on data_row (schema_id, position);

create table decision (
    tenant_id       uuid        not null,
    id              uuid        not null,
    idempotency_key text,
    customer_id     text        not null,
    decided_at      timestamptz not null,
    record          json        not null,
    primary key (tenant_id, id)
);

create unique index decision_once on decision (tenant_id, idempotency_key) where idempotency_key is not null;
