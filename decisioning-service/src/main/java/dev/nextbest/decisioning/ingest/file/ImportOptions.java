package dev.nextbest.decisioning.ingest.file;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.TypeMismatch;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.files.table.FileOptions;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.DecimalMark;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of an import.
 *
 * @param key a column, {@link #ROW_NUMBERS}, or null for the schema's key or else the customer id
 * @param types by folded column name
 * @param blank what an empty cell does to a stored value
 */
record ImportOptions(
        String name,
        @Nullable String key,
        @Nullable Charset encoding,
        @Nullable Character separator,
        @Nullable Integer headerLine,
        @Nullable String sheet,
        @Nullable DecimalMark decimal,
        @Nullable DateOrder dateOrder,
        Map<String, DataType> types,
        Blank blank,
        boolean dryRun) {

    enum Blank {
        CLEAR,
        KEEP
    }

    private enum Switch {
        TRUE,
        FALSE
    }

    static final String ROW_NUMBERS = "@row";

    /** Each parameter's name and what it is for. */
    static final Map<String, String> PARAMETERS = new TreeMap<>(Map.ofEntries(
            Map.entry("name", "The schema; made if there is none. Default `customers`."),
            Map.entry(
                    "key",
                    "The column to upsert by, or `@row` to number the rows. Default `customer_id`, in any spelling."),
            Map.entry("encoding", "A character set, such as `windows-1251`."),
            Map.entry("separator", "One character, or `tab`, `comma`, `semicolon` or `pipe`."),
            Map.entry("headerLine", "The line with the column names; 0 for none."),
            Map.entry("sheet", "The name of a workbook's sheet."),
            Map.entry("decimal", "`point` or `comma`."),
            Map.entry("dateOrder", "`dmy` or `mdy`."),
            Map.entry("types", "Types for new columns or in place of guessed ones, as in `age:integer,joined:date`."),
            Map.entry("blank", "`clear`, the default, or `keep` for an empty cell to leave the stored value alone."),
            Map.entry("dryRun", "`true` to report what would be done, and change nothing.")));

    private static final Map<String, String> SEPARATOR_NAMES =
            Map.of("tab", "\t", "\\t", "\t", "comma", ",", "semicolon", ";", "pipe", "|");

    static ImportOptions parse(Map<String, String> given) {
        return parse(given, PARAMETERS.keySet());
    }

    /** @param known those of the parameters that the route takes */
    static ImportOptions parse(Map<String, String> given, Set<String> known) {
        given.keySet().forEach(parameter -> checkKnown(parameter, known));
        String name = given.getOrDefault("name", "customers");
        if (Text.snakeCase(name).isEmpty() || name.length() > 128 || !Text.isStorable(name)) {
            throw ApiException.badRequest("name must have 1 to 128 characters, with at least one letter or digit.");
        }
        return new ImportOptions(
                name,
                given.get("key"),
                optional(given, "encoding", ImportOptions::charset),
                optional(given, "separator", ImportOptions::separator),
                optional(given, "headerLine", ImportOptions::lineNumber),
                given.get("sheet"),
                optional(
                        given,
                        "decimal",
                        text -> choice("decimal", text.replace(".", "point").replace(",", "comma"), DecimalMark.class)),
                optional(given, "dateOrder", text -> choice("dateOrder", text, DateOrder.class)),
                requireNonNullElse(optional(given, "types", ImportOptions::types), Map.of()),
                choice("blank", given.getOrDefault("blank", "clear"), Blank.class),
                choice("dryRun", given.getOrDefault("dryRun", "false"), Switch.class) == Switch.TRUE);
    }

    /** The key column's name, or empty when the rows are numbered. */
    Optional<String> keyColumn(Optional<DataSchema> existing) {
        Optional<String> asked = Optional.of(requireNonNullElse(key, DataSchema.CUSTOMER_ID))
                .filter(column -> !column.equals(ROW_NUMBERS));
        if (existing.isEmpty() || existing.get().fields().isEmpty()) {
            return asked;
        }
        Optional<String> own = existing.get().key().map(SchemaField::name);
        if (key != null && !own.map(Text::fold).equals(asked.map(Text::fold))) {
            throw ApiException.badRequest("The schema %s has the key %s. Leave key out, or import under another name."
                    .formatted(Text.quote(existing.get().name()), Text.quote(own.orElse(ROW_NUMBERS))));
        }
        return own;
    }

    FileOptions forFile(Optional<String> keyColumn) {
        return new FileOptions(encoding, separator, headerLine, sheet, keyColumn.orElse(DataSchema.CUSTOMER_ID));
    }

    private static void checkKnown(String parameter, Set<String> known) {
        if (!known.contains(parameter)) {
            throw ApiException.badRequest("Unknown parameter %s. The parameters are %s."
                    .formatted(Text.quote(parameter), String.join(", ", new TreeSet<>(known))));
        }
    }

    private static <T> @Nullable T optional(Map<String, String> given, String name, Function<String, T> parser) {
        String text = given.get(name);
        return text == null ? null : parser.apply(text);
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException unknown) {
            throw ApiException.badRequest(
                    "encoding %s is not known. Use a name such as UTF-8 or windows-1252.".formatted(Text.quote(name)));
        }
    }

    private static char separator(String text) {
        String separator = SEPARATOR_NAMES.getOrDefault(text, text);
        if (!separator.matches("[^\"#\\r\\n\\p{Alnum}]") || separator.length() != 1) {
            throw ApiException.badRequest(
                    "separator must be tab, comma, semicolon, pipe, or one punctuation mark other than \" and #.");
        }
        return separator.charAt(0);
    }

    private static int lineNumber(String text) {
        if (!text.matches("\\d{1,6}")) {
            throw ApiException.badRequest("headerLine must be a line number, or 0 for a file without a header.");
        }
        return Integer.parseInt(text);
    }

    private static Map<String, DataType> types(String text) {
        Map<String, DataType> types = new HashMap<>();
        for (String pair : text.split(",", -1)) {
            int colon = pair.lastIndexOf(':');
            types.put(
                    Text.fold(pair.substring(0, Math.max(0, colon))),
                    choice(
                            "Each type in types=COLUMN:TYPE",
                            pair.substring(colon + 1).strip(),
                            DataType.class));
        }
        return types;
    }

    private static <E extends Enum<E>> E choice(String parameter, String text, Class<E> type) {
        return Stream.of(type.getEnumConstants())
                .filter(constant -> constant.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> ApiException.badRequest(
                        "%s must be one of %s.".formatted(parameter, String.join(", ", TypeMismatch.spellings(type)))));
    }
}
