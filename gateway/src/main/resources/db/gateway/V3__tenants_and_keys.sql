create table tenant (
    id          uuid primary key,
    name        text        not null,
    rate_limits json        not null default '{}',
    created_at  timestamptz not null
);

create table api_key (
    id           uuid primary key,
    tenant_id    uuid        not null references tenant,
    name         text        not null,
    prefix       text        not null,
    hash         text        not null unique,
    role         text        not null,
    scopes       text[]      not null,
    expires_at   timestamptz,
    revoked_at   timestamptz,
    last_used_at timestamptz,
    created_at   timestamptz not null
);

create index api_key_by_tenant on api_key (tenant_id);
