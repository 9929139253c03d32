-- Every contact and outcome, read only as far back as the longest window of a tenant's policies.
create table ledger_entry (
    tenant_id      uuid not null,
    customer_id    text collate "C" not null,
    occurred_at    timestamptz not null,
    type           text not null,
    contact        boolean not null,
    offer_id       text not null,
    creative_id    text not null,
    channel_id     text not null,
    classification text not null,
    value          numeric,
    -- Set for an impression that recommend recorded itself.
    decision_id    uuid
);

create index ledger_entry_by_customer on ledger_entry (tenant_id, customer_id, occurred_at);

-- The same entries, summed. It grows with the catalog and not with time. '' stands for no creative or channel.
create table ledger_total (
    tenant_id      uuid not null,
    customer_id    text collate "C" not null,
    type           text not null,
    contact        boolean not null,
    offer_id       text not null,
    creative_id    text not null,
    channel_id     text not null,
    classification text not null,
    count          bigint not null,
    value_count    bigint not null,
    value_sum      numeric not null,
    value_min      numeric,
    value_max      numeric,
    last_at        timestamptz not null,
    primary key (tenant_id, customer_id, type, contact, offer_id, creative_id, channel_id, classification)
);

-- Kept for every offer, so that a budget set today counts what came before. The day 'infinity' holds the totals.
create table offer_usage (
    tenant_id      uuid not null,
    day            date not null,
    offer_id       text not null,
    contacts       bigint not null,
    conversions    bigint not null,
    spent_cents    bigint not null,
    primary key (tenant_id, day, offer_id)
) with (fillfactor = 50);

-- channel is a channel's id, a channel type, or 'all'.
create table opt_out (
    tenant_id      uuid not null,
    customer_id    text collate "C" not null,
    channel        text not null,
    primary key (tenant_id, customer_id, channel)
);
