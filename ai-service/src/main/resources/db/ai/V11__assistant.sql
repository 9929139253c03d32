create table webhook (
    id              uuid primary key,
    tenant_id       uuid        not null,
    agent_id        text        not null,
    token_hash      text        not null unique,
    role            text        not null,
    active          boolean     not null,
    created_by      text        not null,
    created_by_name text        not null,
    created_at      timestamptz not null
);

create index webhook_by_agent on webhook (tenant_id, agent_id);

create table conversation (
    id         uuid primary key,
    tenant_id  uuid        not null,
    title      text        not null,
    user_id    text        not null,
    user_name  text        not null,
    actor_id   text        not null,
    agent_id   text,
    webhook_id uuid references webhook on delete set null,
    -- The SHA-256 of an OpenAI client's user, whose lasting thread this is.
    user_hash  text,
    -- The id that an AI SDK client made up for the chat.
    client_id  text,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now(),
    unique (webhook_id, user_hash)
);

create index conversation_by_age on conversation (tenant_id, updated_at);
create index conversation_by_client on conversation (tenant_id, client_id) where client_id is not null;

create table message (
    conversation_id uuid   not null references conversation on delete cascade,
    position        bigint generated always as identity,
    bytes           integer not null,
    body            json   not null,
    primary key (conversation_id, position)
);

create table proposal (
    id              uuid primary key,
    tenant_id       uuid        not null,
    conversation_id uuid        not null references conversation on delete cascade,
    tool            text        not null,
    role            text        not null,
    plan            json        not null,
    status          text        not null,
    proposed_by     text        not null,
    created_at      timestamptz not null,
    -- Until then, one confirmation is at work on it.
    claimed_until   timestamptz,
    decided_by      text,
    decided_at      timestamptz,
    result          json
);

create index proposal_by_tenant on proposal (tenant_id, id);
create index proposal_by_conversation on proposal (conversation_id);

-- Days are the tenant's. A missing agent is ''.
create table usage (
    tenant_id     uuid    not null,
    day           date    not null,
    user_id       text    not null,
    actor_id      text    not null,
    role          text    not null,
    agent_id      text    not null,
    provider      text    not null,
    model         text    not null,
    requests      bigint  not null,
    failures      bigint  not null,
    input_tokens  bigint  not null,
    output_tokens bigint  not null,
    cost_cents    numeric not null,
    primary key (tenant_id, day, user_id, actor_id, role, agent_id, provider, model)
);

-- A call in progress. If its replica dies, another one enters "unsettled" as its outcome.
create table reservation (
    id         uuid primary key,
    tenant_id  uuid        not null,
    day        date        not null,
    user_id    text        not null,
    actor_id   text        not null,
    role       text        not null,
    agent_id   text        not null,
    tokens     bigint      not null,
    cost_cents numeric     not null,
    unsettled  json        not null,
    expires_at timestamptz not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

create index reservation_by_tenant on reservation (tenant_id);
