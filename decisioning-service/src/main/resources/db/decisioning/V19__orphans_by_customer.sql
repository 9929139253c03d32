-- Erasure must find all of a customer's orphans. Their other responses are found through their decisions.
drop index response_to_answer;
create index response_orphans on response (tenant_id, customer_id, offer_id, shown_at) where orphan;
