-- Outbox rows that Kafka has taken, but that a consumer may not have handled yet.
create table outbox_sent (
    position   bigint generated always as identity primary key,
    id         bigint      not null,
    events     integer     not null,
    bytes      integer     not null,
    messages   bytea       not null,
    created_at timestamptz not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, toast_tuple_target = 8160);

alter table outbox_sent alter messages set storage external;

-- Kafka's ids of the topics that they went to. A topic that is made anew has another id.
create table outbox_destination (
    single boolean primary key default true check (single),
    topics text not null
);

-- Kept for as long as an event from before the erasure could still arrive.
create table erased_customer (
    tenant_id uuid        not null,
    hash      text        not null,
    erased_at timestamptz not null,
    primary key (tenant_id, hash)
);

create index erased_customer_by_time on erased_customer (erased_at);
