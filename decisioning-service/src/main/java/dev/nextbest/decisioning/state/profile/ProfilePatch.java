package dev.nextbest.decisioning.state.profile;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.files.value.Cell;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Which schemas a change of one customer's attributes goes to. A value is written where the profile reads it from: the newest
 * schema with that field in which the customer has a row. A null clears the field in all of them, or an older value would show.
 */
final class ProfilePatch {
    /**
     * @param before empty for a schema that has to be made
     * @param after with any new fields and wider types
     */
    record Part(Optional<DataSchema> before, DataSchema after, ObjectNode values) {}

    private static final List<String> DEFAULT_NAMES = List.of("customers", "profiles");

    private final Catalog catalog;
    private final Profile profile;
    private final ZoneId zone;
    private final List<Entity<DataSchema>> writable;
    private final Map<String, Part> parts = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    /** Throws a 400 for a value that its field cannot hold. */
    ProfilePatch(ObjectNode attributes, Profile profile, Catalog catalog) {
        this.catalog = catalog;
        this.profile = profile;
        this.zone = TenantSettings.in(catalog).zone();
        // Where rows are numbered, an id of the caller's own cannot be added.
        this.writable = catalog.live(DataSchema.class)
                .filter(schema -> schema.spec().describesCustomers()
                        && (schema.spec().key().isPresent() || hasRowIn(schema)))
                .sorted(Comparator.comparing(this::hasRowIn))
                .toList();
        try {
            for (Map.Entry<String, JsonNode> attribute : attributes.properties()) {
                add(attribute.getKey(), attribute.getValue());
            }
            if (parts.isEmpty() && !profile.stored()) {
                partOf(defaultSchema());
            }
            for (Part part : parts.values()) {
                complete(part);
            }
        } catch (BadValueException bad) {
            throw ApiException.badRequest("attributes.%s: %s".formatted(bad.field(), bad.getMessage()));
        }
    }

    Collection<Part> parts() {
        return parts.values();
    }

    List<String> warnings() {
        return warnings;
    }

    private void add(String name, JsonNode value) throws BadValueException {
        List<Entity<DataSchema>> holders = writable.stream()
                .filter(schema -> schema.spec().field(name).isPresent())
                .toList();
        if (DataSchema.isCustomerId(name)
                || holders.stream()
                        .anyMatch(schema ->
                                schema.spec().key().equals(schema.spec().field(name)))) {
            if (!IdSpellings.in(catalog).of(profile.customerId()).contains(value.asString(""))) {
                throw new BadValueException(name, "The id cannot change.");
            }
        } else if (Cell.of(value).isEmpty()) {
            for (Entity<DataSchema> schema :
                    holders.stream().filter(this::hasRowIn).toList()) {
                set(schema.spec(), name, value);
            }
        } else {
            set(
                    holders.isEmpty()
                            ? defaultSchema()
                            : holders.get(holders.size() - 1).spec(),
                    name,
                    value);
        }
    }

    private void set(DataSchema schema, String name, JsonNode value) throws BadValueException {
        Part part = partOf(schema);
        SchemaField known = part.after().field(name).orElse(null);
        SchemaField field = known == null ? newField(name, value, schema) : widened(known, value, part.after());
        if (part.values().has(field.name())) {
            throw new BadValueException(name, "The field is given twice, in two spellings.");
        }
        part.values().set(field.name(), field.readJson(value, zone));
        parts.put(schema.name(), new Part(part.before(), part.after().withField(field), part.values()));
    }

    private SchemaField newField(String name, JsonNode value, DataSchema schema) throws BadValueException {
        String stored = Text.snakeCase(name);
        if (stored.isEmpty() || stored.length() > SchemaField.MAX_NAME_LENGTH) {
            throw new BadValueException(
                    Text.quote(name), "A field's name needs 1 to 128 characters, with a letter or a digit.");
        }
        List<String> others = catalog.live(DataSchema.class)
                .flatMap(other -> other.spec().fields().stream())
                .map(SchemaField::name)
                .toList();
        warnings.add("The field %s was added to the schema %s.%s"
                .formatted(
                        Text.quote(stored),
                        Text.quote(schema.name()),
                        Text.nearest(stored, others)
                                .filter(near -> !near.equals(stored))
                                .map(near -> " Did you mean " + Text.quote(near) + "?")
                                .orElse("")));
        return SchemaField.of(stored, DataType.of(value), false);
    }

    private static SchemaField widened(SchemaField known, JsonNode value, DataSchema schema) {
        boolean widens = value.isNumber()
                && schema.isGuessed(known)
                && known.dataType().numeric()
                && !wholeType(value).fitsIn(known.dataType());
        return widens ? known.withType(wholeType(value)) : known;
    }

    private static DataType wholeType(JsonNode number) {
        if (!number.canConvertToExactIntegral() || !number.canConvertToLong()) {
            return DataType.NUMERIC;
        }
        return number.canConvertToInt() ? DataType.INTEGER : DataType.BIGINT;
    }

    /** A new row needs its key and its required fields. */
    private void complete(Part part) throws BadValueException {
        DataSchema schema = part.after();
        if (schema.fields().size() > DataSchema.MAX_FIELDS) {
            throw ApiException.badRequest("With these attributes the schema would have more than 1,000 fields.");
        }
        if (DataSchema.named(schema.name(), catalog).filter(this::hasRowIn).isPresent()) {
            return;
        }
        SchemaField key = schema.key().orElseThrow();
        part.values().set(key.name(), key.readJson(JsonNodeFactory.instance.stringNode(profile.customerId()), zone));
        for (SchemaField field : schema.fields()) {
            if (!field.isNullable() && !part.values().has(field.name())) {
                field.whenMissing(zone);
            }
        }
    }

    private Part partOf(DataSchema schema) {
        return parts.computeIfAbsent(
                schema.name(),
                name -> new Part(DataSchema.named(name, catalog).map(Entity::spec), schema, Json.object()));
    }

    /** The one that an import fills by default, or else the newest, or else a new one. */
    private DataSchema defaultSchema() {
        List<DataSchema> schemas = writable.stream().map(Entity::spec).toList();
        return schemas.stream()
                .filter(schema -> schema.name().equals(DEFAULT_NAMES.get(0)))
                .findFirst()
                .or(() -> schemas.stream().reduce((older, newer) -> newer))
                .or(() -> DEFAULT_NAMES.stream()
                        .filter(name -> DataSchema.named(name, catalog).isEmpty())
                        .findFirst()
                        .map(name -> DataSchema.toInfer(name)
                                .withField(SchemaField.of(DataSchema.CUSTOMER_ID, DataType.VARCHAR, true))))
                .orElseThrow(() ->
                        ApiException.badRequest("No schema of customers has a key. Create one with POST /schemas."));
    }

    private boolean hasRowIn(Entity<DataSchema> schema) {
        return profile.schemaIds().contains(schema.id());
    }
}
