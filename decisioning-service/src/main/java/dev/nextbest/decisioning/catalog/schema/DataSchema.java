package dev.nextbest.decisioning.catalog.schema;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Text;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The typed fields of a table of rows.
 *
 * @param schemaType a free label
 * @param inferred true if an import made it, so that its types are guesses that can change
 */
@Spec.Named("schema")
public record DataSchema(
        @NotBlank @Size(min = 1, max = 128) String name,
        @Nullable @Size(max = 255) String displayName,
        @Default("") @Size(max = 10_000) String description,
        @Default("custom") EntityType entityType,

        @NoEffect("It is a free label.") @Default("customer") @Size(max = 64)
        String schemaType,

        @Default("[]") @Size(max = MAX_FIELDS) List<@Valid SchemaField> fields,
        @ReadOnly @Default("false") boolean inferred,
        @ReadOnly @Default("{}") ImportNotes importNotes)
        implements Spec {
    public static final int MAX_FIELDS = dev.nextbest.files.table.TableFile.MAX_COLUMNS;

    public static final String CUSTOMER_ID = "customer_id";

    private static final Pattern ROUNDED_BY_SPREADSHEET = Pattern.compile("\\d[.,]\\d+E\\+\\d\\d");

    /** What a row stands for. */
    public enum EntityType {
        CUSTOM,
        CUSTOMER,
        ACCOUNT
    }

    public DataSchema {
        displayName = requireNonNullElse(displayName, name);
        name = Text.snakeCase(name);
    }

    public static boolean isCustomerId(String fieldName) {
        return Text.fold(fieldName).equals(Text.fold(CUSTOMER_ID));
    }

    /** The ids of the schemas that make up a profile, oldest first. */
    public static List<String> ofCustomers(Catalog catalog) {
        return catalog.live(DataSchema.class)
                .filter(schema -> schema.spec().describesCustomers())
                .map(Entity::id)
                .toList();
    }

    public static Optional<Entity<DataSchema>> named(String nameOrId, Catalog catalog) {
        return catalog.live(DataSchema.class)
                .filter(one -> one.id().equals(nameOrId) || one.spec().name().equals(Text.snakeCase(nameOrId)))
                .findFirst();
    }

    public DataSchema withFields(List<SchemaField> newFields) {
        return new DataSchema(name, displayName, description, entityType, schemaType, newFields, inferred, importNotes);
    }

    /** In place of the field of that name, or else added. */
    public DataSchema withField(SchemaField field) {
        Map<String, SchemaField> all = new LinkedHashMap<>();
        Stream.concat(fields.stream(), Stream.of(field)).forEach(each -> all.put(each.name(), each));
        return withFields(List.copyOf(all.values()));
    }

    public DataSchema withNotes(ImportNotes notes) {
        return new DataSchema(name, displayName, description, entityType, schemaType, fields, inferred, notes);
    }

    /** One of customers that has no fields yet. */
    public static DataSchema toInfer(String name) {
        return new DataSchema(name, null, "", EntityType.CUSTOMER, "customer", List.of(), true, ImportNotes.NONE);
    }

    public boolean isGuessed(SchemaField field) {
        return inferred && !importNotes.confirmedTypes().contains(field.name());
    }

    /** Those of its fields whose stored values are not yet of their type, if it was {@code before} until now. */
    public List<SchemaField> retypedSince(DataSchema before) {
        return fields.stream()
                .filter(field -> before.field(field.name())
                        .filter(old -> !old.dataType().fitsIn(field.dataType()))
                        .isPresent())
                .toList();
    }

    /** The defaults of the fields that a row does not give. */
    public ObjectNode defaultsFor(ObjectNode row, ZoneId zone) {
        ObjectNode defaults = Json.object();
        for (SchemaField field : fields) {
            if (field.defaultValue() != null && !row.has(field.name())) {
                try {
                    defaults.set(field.name(), field.whenMissing(zone));
                } catch (BadValueException bad) {
                    throw new IllegalStateException("A default is checked when its schema is saved", bad);
                }
            }
        }
        return defaults;
    }

    /** The primary key, or else, in a declared schema, the customer id. Without either, rows are numbered from 1. */
    public Optional<SchemaField> key() {
        return fields.stream()
                .filter(SchemaField::isPrimaryKey)
                .findFirst()
                .or(() -> inferred ? Optional.empty() : field(CUSTOMER_ID));
    }

    public Optional<SchemaField> field(String anySpelling) {
        String folded = Text.fold(anySpelling);
        return fields.stream()
                .filter(field -> Text.fold(field.name()).equals(folded))
                .findFirst();
    }

    /** Whether its keys are customer ids, which makes its rows part of the profile. */
    public boolean describesCustomers() {
        return entityType == EntityType.CUSTOMER
                || key().filter(key -> isCustomerId(key.name())).isPresent();
    }

    public static String keyOf(SchemaField key, JsonNode value) throws BadValueException {
        String text = value.isNull() ? "" : value.asString("");
        if (ROUNDED_BY_SPREADSHEET.matcher(text).matches()) {
            throw new BadValueException(
                    key.name(),
                    "The key %s has lost its digits in a spreadsheet. Export the column as text."
                            .formatted(Text.quote(text)));
        }
        if (text.isEmpty() || text.length() > Customer.MAX_ID_LENGTH) {
            throw new BadValueException(
                    key.name(), text.isEmpty() ? "The key is empty." : "The key is longer than 255 characters.");
        }
        return text;
    }

    /** Its rows stay in the database, and only it leads an export or an erasure to them. */
    @Override
    public boolean mayBePurged(boolean deleted, Catalog catalog) {
        return false;
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        SchemaRules.checkFields(this);
        if (before instanceof DataSchema old) {
            SchemaRules.checkChange(old, this);
        }
    }
}
