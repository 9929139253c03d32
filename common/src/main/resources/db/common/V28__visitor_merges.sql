-- visitor is the key under which a visitor's records are stored. Those that were received up to merged_at are the customer's.
create table visitor_merge (
    tenant_id   uuid        not null,
    visitor     text collate "C" not null,
    customer_id text collate "C" not null,
    merged_at   timestamptz not null,
    primary key (tenant_id, visitor)
);

create index visitor_merge_by_customer on visitor_merge (tenant_id, customer_id);

-- Kafka's ids of the topics that the first release does not have. Its replicas compare only the column topics.
alter table outbox_destination add later_topics text;
