-- Imported ONNX models, as inspection wrote them. A model in the catalog names its file by this id.
create table model_file (
    tenant_id    uuid  not null,
    id           uuid  not null,
    content      bytea not null,
    -- Null while a model that is not deleted has it.
    unused_since timestamptz,
    primary key (tenant_id, id)
);
