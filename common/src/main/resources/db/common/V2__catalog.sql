-- One row a tenant. Writers lock it, so revisions commit in order and a reader can ask for "all after N".
create table catalog_revision (
    tenant_id uuid primary key,
    revision  bigint not null,
    bytes     bigint not null default 0
);

create table catalog_entity (
    tenant_id  uuid        not null,
    id         text        not null,
    type       text        not null,
    -- json, not jsonb: users get their keys back in their order and their numbers as they wrote them.
    spec       json        not null,
    version    integer     not null,
    revision   bigint      not null,
    position   bigint generated always as identity,
    deleted_at timestamptz,
    created_at timestamptz not null,
    updated_at timestamptz not null,
    primary key (tenant_id, id)
);

create index catalog_entity_changes on catalog_entity (tenant_id, revision);
