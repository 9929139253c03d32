create index catalog_tenant_settings on catalog_entity (tenant_id) where type = 'tenant_settings';
