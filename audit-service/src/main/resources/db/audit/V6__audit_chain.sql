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

create index audit_entry_by_id on audit_entry (id);
create index audit_entry_by_type on audit_entry (tenant_id, entity_type, sequence);
create index audit_entry_by_entity on audit_entry (tenant_id, entity_id);

-- The signature covers every other column.
create table audit_checkpoint (
    tenant_id           uuid    not null,
    sequence            bigint  not null,
    version             integer not null,
    number              bigint  not null,
    entry_hash          text    not null,
    previous_checkpoint text    not null,
    purged_sequence     bigint  not null,
    purged_hash         text    not null,
    purged_checkpoints  bigint  not null,
    signed_at           timestamptz(3) not null,
    key_id              text    not null,
    signature           text    not null,
    primary key (tenant_id, sequence)
);

create table audit_retention (
    tenant_id uuid primary key,
    enabled   boolean not null,
    days      integer check (days between 30 and 365)
);

-- This stops mistakes, and anyone who does not own the tables. Against those who do, there are the checkpoints.
create function refuse_change() returns trigger language plpgsql as $$
begin
    raise exception '% is append-only', tg_table_name using errcode = 'insufficient_privilege';
end $$;

create trigger no_change before update or truncate on audit_entry execute function refuse_change();
create trigger no_change before update or truncate on audit_checkpoint execute function refuse_change();

create trigger only_purge before delete on audit_entry for each row
    when (current_setting('nextbest.purging', true) is distinct from 'on' or old.occurred_at > now() - interval '29 days')
    execute function refuse_change();
create trigger only_purge before delete on audit_checkpoint for each row
    when (current_setting('nextbest.purging', true) is distinct from 'on')
    execute function refuse_change();
