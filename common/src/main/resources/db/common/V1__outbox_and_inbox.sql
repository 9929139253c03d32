-- One row holds all the messages of a transaction, packed and compressed.
create table outbox (
    id         bigint generated always as identity primary key,
    events     integer     not null,
    bytes      integer     not null,
    messages   bytea       not null,
    created_at timestamptz not null default now()
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, toast_tuple_target = 8160);

alter table outbox alter messages set storage external;

-- A run is an event id without its last six bits. Those number a bit of seen.
create table inbox (
    consumer   text        not null,
    run        uuid        not null,
    seen       bigint      not null,
    handled_at timestamptz not null default now()
);

create index inbox_by_run on inbox (consumer, run);
create index inbox_age on inbox using brin (handled_at);

create function was_handled(by_consumer text, event_id uuid) returns boolean language sql stable
return exists (
    select from inbox
    where consumer = by_consumer
        and run = encode(set_byte(uuid_send(event_id), 15, get_byte(uuid_send(event_id), 15) & 192), 'hex')::uuid
        and (seen >> (get_byte(uuid_send(event_id), 15) & 63)) & 1 = 1);
