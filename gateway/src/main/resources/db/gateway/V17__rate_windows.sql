-- Unlogged, so that counting waits for no disk. A crash of the database forgets the last minute's counts.
create unlogged table rate_window (
    tenant_id     uuid      not null,
    name          text      not null,
    newest_second bigint    not null default 0,
    counts        integer[] not null default '{}',
    primary key (tenant_id, name)
) with (fillfactor = 50);
