-- The end of each tenant's chain. Writers lock the row, so that two of them cannot fork the chain.
create table chain_head (
    tenant_id uuid primary key,
    sequence  bigint not null,
    hash      text   not null
);

-- content is the exact text that was hashed: jsonb would reorder its keys and respell its numbers.
-- The columns before it are copies for filtering, and verification checks them against it.
create table audit_entry (
    tenant_id      uuid        not null,
    sequence       bigint      not null,
    id             uuid        not null,
    occurred_at    timestamptz not null,
    category       text        not null,
    action         text        not null,
    status         text        not null,
    actor_id       text        not null,
    entity_type    text        not null,
    entity_id      text        not null,
    content        text        not null,
    prev_hash      text        not null,
    integrity_hash text        not null,
    primary key (tenant_id, sequence)
);

create index audit_entry_by_type on audit_entry (tenant_id, entity_type, sequence);
create index audit_entry_by_entity on audit_entry (tenant_id, entity_id);
