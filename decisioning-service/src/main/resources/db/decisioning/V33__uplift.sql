-- In an uplift flow, what the best offer was predicted to add at the customer's first decision. The Qini curve orders by it.
alter table enrolment add column score double precision;
