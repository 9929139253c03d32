-- The time and hash of each row that was erased with its customer.
alter table history_batch add erased bytea not null default '';

-- What the newest seal says of all those hashes together.
alter table history_seal add erased_rows bigint not null default 0, add erased_sum text not null default '0';
