-- Decisioning's catalog, as its events and its answers to look-ups have described it.
create table catalog_replica (
    tenant_id uuid    not null,
    id        text    not null,
    type      text    not null,
    version   integer not null,
    entity    json    not null,
    primary key (tenant_id, id)
);

-- The tenant settings that history follows. The days of daily_outcome are in this time zone.
create table tenant_calendar (
    tenant_id      uuid primary key,
    version        integer not null,
    timezone       text    not null,
    retention_days integer
);

-- Reported outcomes, and what recommend offered. Only a reported one has an idempotency key.
-- value is a decimal, spelled as it was sent.
-- details holds its context, outcomeDetails, attributes and responseTime as JSON, if it has any.
-- checksum is the start of the row's hash. It proves nothing, but points to the row when its batch's digest is wrong.
create table interaction (
    tenant_id       uuid        not null,
    occurred_at     timestamptz not null,
    received_at     timestamptz not null,
    id              uuid        not null,
    offer_id        uuid        not null,
    creative_id     uuid,
    channel_id      uuid,
    placement_id    uuid,
    rank            integer,
    contact         boolean     not null,
    conversion      boolean     not null,
    customer_id     text collate "C" not null,
    type            text collate "C" not null,
    classification  text,
    direction       text        not null,
    interaction_id  text,
    idempotency_key text,
    value           text,
    details         text,
    batch           uuid        not null,
    checksum        integer     not null,
    primary key (tenant_id, occurred_at, id)
) partition by range (occurred_at);

create index interaction_by_customer on interaction (tenant_id, customer_id, occurred_at, id);
create index interaction_by_offer on interaction (tenant_id, offer_id, occurred_at, id);
create index interaction_by_type on interaction (tenant_id, type, occurred_at, id);
create index interaction_by_batch on interaction (tenant_id, batch);

-- The rows that were written together, with their digest. seal is null until a seal covers them.
-- purged holds the time and hash of each row that retention has removed, while the batch still has younger ones.
create table history_batch (
    tenant_id uuid        not null,
    id        uuid        not null,
    size      integer     not null,
    newest    timestamptz not null,
    digest    bytea       not null,
    seal      bigint,
    purged    bytea       not null default '',
    primary key (tenant_id, id)
);

create index history_batch_by_seal on history_batch (tenant_id, seal, id) where seal is not null;
create index history_batch_unsealed on history_batch (tenant_id, id) where seal is null;

-- Each tenant's newest seal.
create table history_seal (
    tenant_id     uuid primary key,
    number        bigint      not null,
    digest        text        not null,
    purged_before timestamptz,
    sealed_at     timestamptz not null
);

-- One partition a month from a year before the installation, and one for all that is older.
do $$
begin
    execute format('create table interaction_early partition of interaction for values from (minvalue) to (%L)',
        (date_trunc('month', now() at time zone 'UTC') - interval '12 months') at time zone 'UTC');
end $$;

create table history_horizon (partitioned_until timestamp not null);
insert into history_horizon values (date_trunc('month', now() at time zone 'UTC') - interval '12 months');

-- Attaching, unlike creating in place, does not make writers wait.
create function add_history_partitions() returns void language plpgsql set search_path from current as $$
declare
    month timestamp;
    partition text;
begin
    select partitioned_until into month from history_horizon for update;
    while month < (now() at time zone 'UTC') + interval '2 months' loop
        partition := 'interaction_' || to_char(month, 'YYYY_MM');
        execute format('create table %I (like interaction)', partition);
        execute format('alter table interaction attach partition %I for values from (%L) to (%L)',
            partition, month at time zone 'UTC', (month + interval '1 month') at time zone 'UTC');
        month := month + interval '1 month';
    end loop;
    update history_horizon set partitioned_until = month;
end $$;

-- Apart from the history, because a unique index there would have to include the time.
create table outcome_key (
    tenant_id   uuid        not null,
    key         text collate "C" not null,
    occurred_at timestamptz not null,
    id          uuid        not null,
    primary key (tenant_id, key)
);

-- The sealed rows, counted, so that a page of history can state its total. The nil UUID stands for no creative.
create table history_count (
    tenant_id   uuid   not null,
    type        text collate "C" not null,
    offer_id    uuid   not null,
    creative_id uuid   not null,
    count       bigint not null,
    primary key (tenant_id, type, offer_id, creative_id)
) with (fillfactor = 50);

-- Outcomes summed at the finest grain that any summary or report needs. '' stands for no creative, channel or placement.
create table daily_outcome (
    tenant_id    uuid        not null,
    day          date        not null,
    offer_id     text collate "C" not null,
    creative_id  text collate "C" not null,
    channel_id   text collate "C" not null,
    placement_id text collate "C" not null,
    direction    text collate "C" not null,
    type         text collate "C" not null,
    contact      boolean     not null,
    conversion   boolean     not null,
    count        bigint      not null,
    value        numeric     not null,
    last_at      timestamptz not null,
    primary key (tenant_id, day, offer_id, creative_id, channel_id, placement_id, direction, type, contact, conversion)
) with (fillfactor = 70);

-- The tenant's daily_outcome as it was when a summary definition stopped.
create table frozen_outcome (definition_id text not null, like daily_outcome);
create index frozen_outcome_by_definition on frozen_outcome (tenant_id, definition_id, day);

-- The conversions to attribute. The model '' means one that an outcome triggered, which any model may be asked of.
create table conversion (
    tenant_id     uuid        not null,
    customer_id   text collate "C" not null,
    conversion_id text collate "C" not null,
    model         text        not null,
    value         numeric     not null,
    occurred_at   timestamptz not null,
    primary key (tenant_id, customer_id, conversion_id, model)
);

create index conversion_by_time on conversion (tenant_id, occurred_at);

-- The nil tenant holds the records that name none.
create table dead_letter (
    tenant_id    uuid        not null,
    id           uuid        not null,
    position     bigint generated always as identity,
    topic        text        not null,
    partition    integer     not null,
    kafka_offset bigint      not null,
    key_header   text        not null,
    payload      bytea       not null,
    reason       text        not null,
    received_at  timestamptz not null,
    primary key (tenant_id, id)
);

create index dead_letter_in_order on dead_letter (tenant_id, position);
