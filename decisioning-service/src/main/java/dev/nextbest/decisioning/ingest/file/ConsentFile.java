package dev.nextbest.decisioning.ingest.file;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Flags;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.schema.BadValueException;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.DataType;
import dev.nextbest.decisioning.catalog.schema.SchemaField;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.engine.ChannelResolver;
import dev.nextbest.decisioning.state.consent.ConsentUpdater;
import dev.nextbest.files.table.Interrupts;
import dev.nextbest.files.table.Line;
import dev.nextbest.files.table.LineSource;
import dev.nextbest.files.table.TableFile;
import dev.nextbest.files.value.ColumnCleaner;
import dev.nextbest.files.value.DateOrder;
import dev.nextbest.files.value.DecimalMark;
import dev.nextbest.files.value.ExportArtifact;
import dev.nextbest.files.value.ValueFormat;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads the rows of a file of opt-outs. */
final class ConsentFile {
    private static final List<String> COLUMNS = List.of("customerid", "channel", "allowed");
    private static final SchemaField ID = SchemaField.of(DataSchema.CUSTOMER_ID, DataType.VARCHAR, true);
    private static final ValueFormat FORMAT = new ValueFormat(DecimalMark.POINT, DateOrder.DMY, ZoneOffset.UTC);

    private final int id;
    private final int channel;
    private final int allowed;
    private final ColumnCleaner cleaner = new ColumnCleaner(DataSchema.CUSTOMER_ID, true);
    private final ChannelResolver channels;
    private final Set<String> deletedChannels;

    /** Reads the file once, to see how its ids are spelt. */
    ConsentFile(TableFile table, String keyColumn, Catalog catalog, ChannelResolver channels, Consumer<String> warnings)
            throws IOException {
        List<String> names = table.columns().stream().map(Text::fold).toList();
        this.id = names.indexOf(Text.fold(keyColumn));
        this.channel = names.indexOf("channel");
        this.allowed = names.indexOf("allowed");
        this.channels = channels;
        this.deletedChannels = catalog.all(Channel.class)
                .filter(one -> !one.live())
                .map(Entity::id)
                .collect(Collectors.toSet());
        if (id < 0) {
            throw ApiException.badRequest(
                    "The file has no column %s. Name the one with the customers' ids with key=COLUMN."
                            .formatted(Text.quote(keyColumn)));
        }
        List<String> unread = table.columns().stream()
                .filter(name -> !name.isEmpty()
                        && !COLUMNS.contains(Text.fold(name))
                        && !Text.fold(name).equals(names.get(id)))
                .limit(10)
                .map(Text::quote)
                .toList();
        if (!unread.isEmpty()) {
            warnings.accept("The columns %s were not read.%s"
                    .formatted(
                            String.join(", ", unread),
                            allowed < 0 ? " Without a column \"allowed\", every row is an opt-out." : ""));
        }
        observeIds(table);
        cleaner.warnings(DataSchema.CUSTOMER_ID, true).forEach(warnings);
    }

    Set<ExportArtifact> artifacts() {
        return cleaner.found(true).keySet();
    }

    ConsentUpdater.Wish read(Line line) throws BadValueException {
        String customerId = DataSchema.keyOf(ID, ID.read(cleaner.clean(line.cell(id), true), FORMAT));
        return new ConsentUpdater.Wish(customerId, channelKey(textAt(channel, line)), isAllowed(textAt(allowed, line)));
    }

    private void observeIds(TableFile table) throws IOException {
        try (LineSource source = table.rows()) {
            for (Line line = source.next(); line != null; line = source.next()) {
                Interrupts.check();
                cleaner.observe(line.cell(id));
            }
        }
    }

    private String channelKey(String text) throws BadValueException {
        try {
            return deletedChannels.contains(text) ? text : channels.consentKey(text.isEmpty() ? Consent.ALL : text);
        } catch (ApiException unknown) {
            throw new BadValueException("channel", unknown.getMessage());
        }
    }

    private static boolean isAllowed(String text) throws BadValueException {
        Boolean flag = Flags.lenient(text);
        if (flag == null && !text.isEmpty()) {
            throw new BadValueException("allowed", "%s is neither true nor false.".formatted(Text.quote(text)));
        }
        return flag != null && flag;
    }

    private static String textAt(int column, Line line) {
        return column < 0 ? "" : line.cell(column).text();
    }
}
