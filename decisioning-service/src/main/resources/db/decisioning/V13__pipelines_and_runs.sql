create index catalog_pipelines on catalog_entity (tenant_id) where type = 'pipeline' and deleted_at is null;

-- positions has the next offset of each partition of source, a broker and topic.
create table pipeline_state (
    pipeline_id text primary key,
    fired_at    timestamptz not null default 'epoch',
    source      text        not null default '',
    positions   json        not null default '{}'
);

create table run_result (
    run_id            uuid    not null references job on delete cascade,
    customer_id       text collate "C" not null,
    recommendation_id uuid    not null,
    offers            json    not null,
    primary key (run_id, customer_id)
);
