create table recommendation (
    id                uuid primary key,
    tenant_id         uuid        not null,
    type              text        not null,
    status            text        not null,
    -- An analyzer that finds the same thing again refreshes its unread recommendation.
    finding           text,
    body              json        not null,
    applied_entity_id text,
    created_at        timestamptz not null default now()
);

create index recommendation_by_tenant on recommendation (tenant_id, id);
create unique index recommendation_unread on recommendation (tenant_id, finding) where status = 'NEW';

-- Only the text that was read from a file is kept.
create table attachment (
    id         uuid primary key,
    tenant_id  uuid        not null,
    actor_id   text        not null,
    sha256     text        not null,
    bytes      bigint      not null,
    details    json        not null,
    content    json        not null,
    created_at timestamptz not null default now(),
    unique (tenant_id, sha256)
);

-- It is stored before decisioning is asked, with the batch that is sent, so that it can be finished after a crash.
create table import_apply (
    id            uuid primary key,
    tenant_id     uuid not null,
    attachment_id uuid not null references attachment on delete cascade,
    request       text not null,
    status        text not null,
    batch         json,
    result        json
);

create index import_apply_by_attachment on import_apply (attachment_id);

create table import_proposal (
    id            uuid primary key,
    attachment_id uuid not null references attachment on delete cascade,
    position      bigint generated always as identity,
    digest        text not null,
    body          json not null,
    apply_id      uuid references import_apply on delete set null,
    verdict       text,
    unique (attachment_id, digest)
);

create index import_proposal_by_apply on import_proposal (apply_id);

create table skip_digest (
    tenant_id uuid not null,
    digest    text not null,
    primary key (tenant_id, digest)
);
