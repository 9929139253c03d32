-- How each offer of an occasion has turned out so far. An occasion is a decision, or else an orphan: an outcome that
-- no decision explains.
create table response (
    tenant_id   uuid        not null,
    occasion_id uuid        not null,
    offer_id    text collate "C" not null,
    customer_id text collate "C" not null,
    shown_at    timestamptz not null,
    orphan      boolean     not null,
    impression  boolean     not null,
    record      text        not null,
    primary key (tenant_id, occasion_id, offer_id)
);

create index response_to_answer on response (tenant_id, customer_id, offer_id, shown_at) where orphan and impression;

-- Batches of lessons. One waits here until a step of training takes it, and then stays until a checkpoint holds it.
create table lesson (
    id        bigint generated always as identity primary key,
    tenant_id uuid    not null,
    step      bigint,
    size      integer not null,
    lessons   bytea   not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000, toast_tuple_target = 8160);

alter table lesson alter lessons set storage external;

create index lesson_waiting on lesson (tenant_id, id) where step is null;
create index lesson_taken on lesson (tenant_id, step) where step is not null;

create table trainer (
    tenant_id   uuid primary key,
    step        bigint not null default 1,
    -- The lessons up to this step are gone.
    pruned_step bigint not null default 0,
    -- The replica that has the models in memory. Others leave them to it until the lease ends.
    holder      uuid,
    lease_until timestamptz not null default '-infinity',
    due_at      timestamptz,
    -- While a fit is due: the first of the lessons that were taken last.
    behind_from bigint
) with (fillfactor = 50);

create table model_state (
    tenant_id       uuid   not null,
    model_id        text   not null,
    version         bigint not null,
    weights         bytea  not null,
    evidence        json   not null,
    report          json   not null,
    checkpoint      bytea  not null,
    checkpoint_step bigint not null,
    primary key (tenant_id, model_id)
) with (fillfactor = 50);

-- They are compressed already.
alter table model_state alter weights set storage external, alter checkpoint set storage external;

create table model_version (
    tenant_id  uuid   not null,
    model_id   text   not null,
    version    bigint not null,
    summary    json   not null,
    checkpoint bytea  not null,
    primary key (tenant_id, model_id, version)
);

-- Each customer of an experiment, with what they have done since they first met it.
create table enrolment (
    tenant_id     uuid        not null,
    experiment_id text        not null,
    run           integer     not null,
    customer_id   text collate "C" not null,
    arm           text        not null,
    enrolled_at   timestamptz not null,
    successes     integer     not null default 0,
    conversions   integer     not null default 0,
    value         numeric     not null default 0,
    primary key (tenant_id, experiment_id, run, customer_id)
);

create index catalog_experiments on catalog_entity (tenant_id) where type = 'experiment' and deleted_at is null;
