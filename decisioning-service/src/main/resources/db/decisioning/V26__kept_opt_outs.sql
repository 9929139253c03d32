-- The keys of the hashes under which opt-outs outlive an erasure, each encrypted with the installation's key.
-- Such a hash stands in opt_out.customer_id behind a blank, with which no id can begin.
create table id_hash_key (
    id     uuid primary key,
    sealed text not null,
    used   boolean not null default false
);
