-- Written with the batch's changes, so that a batch which is sent again is answered and not applied.
create table catalog_batch (
    tenant_id uuid not null,
    id        uuid not null,
    outcome   json not null,
    primary key (tenant_id, id)
);
