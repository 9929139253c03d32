-- A running job belongs to the holder of its lease. When that expires, any replica takes it up from its state.
create table job (
    id           uuid primary key,
    tenant_id    uuid        not null,
    kind         text        not null,
    -- What it works on, if only one job at a time may; otherwise its own id.
    subject_id   text        not null,
    status       text        not null default 'PENDING',
    caller       json        not null,
    input        json        not null,
    state        json        not null default '{}',
    done         bigint      not null default 0,
    total        bigint      not null default 0,
    error        text,
    -- Since it last saved its state.
    attempts     integer     not null default 0,
    lease        uuid,
    leased_until timestamptz not null default now(),
    created_at   timestamptz not null default now(),
    finished_at  timestamptz
);

create unique index job_unfinished on job (tenant_id, subject_id) where finished_at is null;
create index job_by_subject on job (tenant_id, subject_id, id);
create index job_by_kind on job (tenant_id, kind, id);
create index job_by_age on job (finished_at);
