alter table tenant_calendar add event_retention_days integer;

-- The history is sealed, so a merge cannot rewrite it. A row stays under the visitor's key, and this tells whose it is.
create function owner_of(tenant uuid, stored_under text, received timestamptz) returns text language sql stable
return case when stored_under like ' %' then coalesce(
    (select customer_id from visitor_merge where tenant_id = tenant and visitor = stored_under and merged_at >= received), stored_under)
    else stored_under end;

-- The keys under which a customer's rows may be stored.
create function keys_of(tenant uuid, customer text) returns text[] language sql stable
return array(select visitor from visitor_merge where tenant_id = tenant and customer_id = customer) || customer;

-- customer_id is a customer's id or a visitor's key, and a merge changes it. An id begins with the time of its commit.
-- once is a hash of what makes the event count once: its idempotency key, or its place in Kafka.
create table customer_event (
    tenant_id       uuid        not null,
    id              uuid        not null,
    occurred_at     timestamptz not null,
    received_at     timestamptz not null,
    revision        bigint      not null,
    once            uuid,
    from_browser    boolean     not null,
    customer_id     text collate "C" not null,
    type            text collate "C" not null,
    anonymous_id    text,
    idempotency_key text,
    properties      text        not null,
    primary key (tenant_id, id)
);

create unique index customer_event_once on customer_event (once) where once is not null;
create index customer_event_by_time on customer_event (tenant_id, occurred_at, id);
create index customer_event_by_customer on customer_event (tenant_id, customer_id, occurred_at, id);
create index customer_event_by_type on customer_event (tenant_id, type, occurred_at, id);

-- The revision that new events get. A metric's backfill raises it before it reads the older ones.
create table event_revision (tenant_id uuid primary key, revision bigint not null);

-- The stored events, counted. properties has the JSON type of each property that was seen.
create table event_type (
    tenant_id    uuid        not null,
    type         text collate "C" not null,
    from_browser boolean     not null,
    count        bigint      not null,
    last_at      timestamptz not null,
    properties   jsonb       not null,
    primary key (tenant_id, type, from_browser)
) with (fillfactor = 50);

-- The messageIds of Segment's identify calls, hashed, so that a late retry cannot undo a newer one.
create table identify_call (once uuid primary key, received_at timestamptz not null);
create index identify_call_by_age on identify_call (received_at);

-- An event that has reached a goal. matches has the goals that it reached, as they were then.
-- organic_for is the customer key under which experiments were told of it as an organic conversion.
create table goal_event (
    tenant_id   uuid        not null,
    event_id    uuid        not null,
    occurred_at timestamptz not null,
    received_at timestamptz not null,
    customer_id text collate "C" not null,
    outcome_key text collate "C" not null,
    status      text        not null default 'pending',
    goal_id     text        not null,
    organic_for text,
    matches     text        not null,
    primary key (tenant_id, event_id)
);

create index goal_event_by_customer on goal_event (tenant_id, customer_id, occurred_at);
create index goal_event_open on goal_event (tenant_id, outcome_key) where status in ('pending', 'organic');

-- The goal events for which an impression is to be looked for, or looked for again.
create table goal_check (
    id        bigint generated always as identity primary key,
    tenant_id uuid not null,
    event_id  uuid not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000);

create table goal_matching (tenant_id uuid primary key, recorded_at timestamptz not null) with (fillfactor = 50);

-- Goal events summed by quarter of an hour, which adds up to days in every time zone.
create table goal_total (
    tenant_id uuid        not null,
    period    timestamptz not null,
    goal_id   text collate "C" not null,
    credited  boolean     not null,
    count     bigint      not null,
    value     numeric     not null,
    primary key (tenant_id, period, goal_id, credited)
) with (fillfactor = 70);
