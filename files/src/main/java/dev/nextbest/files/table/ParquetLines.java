package dev.nextbest.files.table;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.RowGroup;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, numbered from 1. It is synchronized so that closing never frees a page being read. */
final class ParquetLines implements LineSource {
    /** For all columns together, which is some 10 MB at most. */
    private static final int REMEMBERED_VALUES = 1 << 16;

    private final ParquetPages pages;
    private final List<ColumnDescriptor> columns;
    private final Iterator<RowGroup> groups;
    private final ParquetRow row;
    private long leftInGroup;
    private long number;
    private boolean closed;

    ParquetLines(ParquetInput input, ParquetSchema schema, List<RowGroup> groups) {
        this.columns = schema.columns();
        this.pages = new ParquetPages(input, new PageMemory(columns.size()));
        this.groups = groups.stream().filter(group -> group.getNum_rows() > 0).iterator();
        this.row = new ParquetRow(schema.fields());
    }

    @Override
    public synchronized @Nullable Line next() throws IOException {
        if (closed) {
            throw new ClosedChannelException();
        }
        try {
            if (leftInGroup == 0 && !startGroup()) {
                return null;
            }
            leftInGroup--;
            return row.read(++number);
        } catch (RuntimeException failure) {
            throw ParquetFile.refusal(failure);
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        pages.close();
    }

    private boolean startGroup() throws IOException {
        row.moveTo(List.of());
        if (!groups.hasNext()) {
            return false;
        }
        RowGroup group = groups.next();
        pages.memory().reset();
        List<ColumnCursor> cursors = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            cursors.add(new ColumnCursor(
                    pages,
                    columns.get(i),
                    group.getColumns().get(i).getMeta_data(),
                    REMEMBERED_VALUES / columns.size()));
        }
        row.moveTo(cursors);
        leftInGroup = group.getNum_rows();
        return true;
    }
}
