-- When the model's counts last changed.
alter table model_state add taught_at timestamptz not null default now();

-- A running job that has not reported for a while went down with its replica.
create table simulation_job (
    tenant_id  uuid        not null,
    id         uuid        not null,
    status     text        not null,
    total      integer     not null,
    done       integer     not null default 0,
    result     text,
    error      text,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now(),
    primary key (tenant_id, id)
);
