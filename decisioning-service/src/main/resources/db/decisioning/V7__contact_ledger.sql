-- A customer's newest contacts and outcomes, packed, so that a decision reads one row and writes one. When entries
-- grows too long, they move to pages and are added to totals, which grows with the catalog and not with time.
create table ledger (
    tenant_id   uuid  not null,
    customer_id text collate "C" not null,
    entries     bytea not null,
    totals      bytea not null default '',
    primary key (tenant_id, customer_id)
) with (fillfactor = 60);

-- Read only as far back as the longest window of a tenant's policies.
create table ledger_page (
    tenant_id   uuid        not null,
    customer_id text collate "C" not null,
    last_at     timestamptz not null,
    entries     bytea       not null
);

create index ledger_page_by_customer on ledger_page (tenant_id, customer_id, last_at);

-- Kept for every offer, so that a budget set today counts what came before. The day 'infinity' holds the totals.
create table offer_usage (
    tenant_id      uuid not null,
    day            date not null,
    offer_id       text collate "C" not null,
    contacts       bigint not null,
    conversions    bigint not null,
    spent_cents    bigint not null,
    primary key (tenant_id, day, offer_id)
) with (fillfactor = 50);

-- Amounts on their way into offer_usage, as a JSON list.
create table usage_to_add (
    tenant_id uuid not null,
    amounts   text not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, toast_tuple_target = 8160);

-- channel is a channel's id, a channel type, or 'all'.
create table opt_out (
    tenant_id      uuid not null,
    customer_id    text collate "C" not null,
    channel        text not null,
    primary key (tenant_id, customer_id, channel)
);
