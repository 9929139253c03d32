package dev.nextbest.decisioning.core.liquid;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A text that knows where its pieces come from, such as what {@code capture} or {@code escape} gives. */
record Fragments(List<Fragment> pieces) {
    static Fragments of(Fragment.Kind kind, String text) {
        return new Fragments(List.of(new Fragment(kind, text)));
    }

    String text() {
        return pieces.size() == 1
                ? pieces.get(0).text()
                : pieces.stream().map(Fragment::text).collect(Collectors.joining());
    }

    /** A text that was made from this one. It is no longer markup, but what was escaped is not escaped again. */
    Fragments asValue(String text) {
        Fragment.Kind kind = Fragment.Kind.VALUE;
        for (Fragment piece : pieces) {
            if (piece.kind() == Fragment.Kind.HTML_ESCAPED || piece.kind() == Fragment.Kind.URL_ENCODED) {
                kind = piece.kind();
            }
        }
        return of(kind, text);
    }

    /** Two values become one, so that an address can be put together from parts. */
    Fragments followedBy(Fragments other) {
        Fragments both = new Fragments(
                Stream.concat(pieces.stream(), other.pieces.stream()).toList());
        return both.pieces.stream().anyMatch(Fragment::isMarkup) ? both : both.asValue(both.text());
    }

    Fragments map(UnaryOperator<String> change) {
        return new Fragments(pieces.stream()
                .map(piece -> piece.with(change.apply(piece.text())))
                .toList());
    }

    Fragments substring(int start, int end) {
        List<Fragment> kept = new ArrayList<>();
        int offset = 0;
        for (Fragment piece : pieces) {
            int from = Math.max(start - offset, 0);
            int to = Math.min(end - offset, piece.text().length());
            if (from < to) {
                kept.add(piece.with(piece.text().substring(from, to)));
            }
            offset += piece.text().length();
        }
        return new Fragments(kept);
    }
}
