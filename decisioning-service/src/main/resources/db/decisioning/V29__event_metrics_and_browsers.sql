-- One definition of a metric over events. A change of the definition starts a new state, with a backfill of its own.
create table metric_state (
    id        uuid primary key,
    tenant_id uuid    not null,
    metric_id text    not null,
    revision  bigint  not null,
    position  bigint generated always as identity,
    complete  boolean not null default false
);

-- A customer's events, summed by time bucket and packed. newest is the number of the latest bucket.
create table metric_buckets (
    tenant_id   uuid   not null,
    customer_id text collate "C" not null,
    state_id    uuid   not null,
    newest      bigint not null,
    buckets     bytea  not null,
    primary key (tenant_id, customer_id, state_id)
) with (fillfactor = 60);

create index metric_buckets_by_state on metric_buckets (state_id);

-- The single events of a bucket, which are read while the edge of the window runs through it. New ones go to the page
-- whose id is the nil UUID, until it is full.
create table metric_page (
    tenant_id   uuid   not null,
    customer_id text collate "C" not null,
    state_id    uuid   not null,
    bucket      bigint not null,
    page        uuid   not null,
    entries     bytea  not null,
    primary key (tenant_id, customer_id, state_id, bucket, page)
) with (fillfactor = 70);

create index metric_page_by_age on metric_page (state_id, bucket);

-- The gateway's browser keys, as far as the warning about rules that read the context needs them.
create table browser_key (
    tenant_id   uuid        not null,
    id          uuid        not null,
    valid_until timestamptz not null,
    primary key (tenant_id, id)
);

-- When a browser last asked for a channel's offers, to the minute.
create table browser_request (
    tenant_id  uuid        not null,
    channel_id text        not null,
    last_at    timestamptz not null,
    primary key (tenant_id, channel_id)
);
