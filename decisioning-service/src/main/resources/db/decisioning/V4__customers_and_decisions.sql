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

-- record is JSON, compressed with LZ4. impressions says whether recommend recorded any itself.
create table decision (
    tenant_id       uuid        not null,
    id              uuid        not null,
    decided_at      timestamptz not null,
    impressions     boolean     not null,
    idempotency_key text collate "C",
    customer_id     text collate "C" not null,
    offer_ids       uuid[]      not null,
    record          bytea       not null,
    primary key (tenant_id, id)
) with (toast_tuple_target = 8160);

alter table decision alter record set storage external;

create index decision_by_customer on decision (tenant_id, customer_id, decided_at);
create unique index decision_once on decision (tenant_id, idempotency_key) where idempotency_key is not null;
