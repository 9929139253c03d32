-- Only a key with the scope BROWSER has any.
alter table api_key add allowed_origins text[] not null default '{}';
