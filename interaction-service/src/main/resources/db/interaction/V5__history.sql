-- Decisioning's catalog, as its events and its answers to look-ups have described it.
create table catalog_replica (
    tenant_id uuid    not null,
    id        text    not null,
    type      text    not null,
    version   integer not null,
    entity    json    not null,
    primary key (tenant_id, id)
);

-- Reported outcomes, and what recommend offered. Only the former have an idempotency key.
create table interaction (
    tenant_id         uuid        not null,
    id                uuid        not null,
    idempotency_key   text,
    customer_id       text        not null,
    type              text        not null,
    offer_id          text        not null,
    recommendation_id text,
    occurred_at       timestamptz not null,
    detail            json        not null,
    primary key (tenant_id, id)
);

create unique index interaction_once on interaction (tenant_id, idempotency_key) where idempotency_key is not null;
create index interaction_by_time on interaction (tenant_id, occurred_at, id);
create index interaction_by_customer on interaction (tenant_id, customer_id, occurred_at, id);
create index interaction_by_offer on interaction (tenant_id, offer_id, occurred_at, id);
create index interaction_offered on interaction (tenant_id, recommendation_id) where type = 'recommendation';
