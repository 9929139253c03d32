create table app_user (
    id              uuid primary key,
    tenant_id       uuid        not null references tenant,
    email           text        not null,
    name            text        not null,
    role            text        not null,
    password_hash   text        not null default '',
    last_sign_in_at timestamptz,
    created_at      timestamptz not null,
    unique (tenant_id, email)
);

create index app_user_by_email on app_user (email);

-- Sessions and sign-in links.
create table ticket (
    hash       text primary key,
    user_id    uuid        not null references app_user on delete cascade,
    kind       text        not null,
    expires_at timestamptz not null
);

create index ticket_by_user on ticket (user_id);

create table sign_in_attempts (
    email_hash text primary key,
    attempts   bigint      not null,
    until      timestamptz not null
);

create index sign_in_attempts_by_end on sign_in_attempts (until);
