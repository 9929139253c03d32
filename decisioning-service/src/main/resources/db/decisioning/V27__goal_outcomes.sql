-- The customer's outcomes that an experiment with the goal "negative" or "outcome" counts.
alter table enrolment add column goal_outcomes integer not null default 0;
