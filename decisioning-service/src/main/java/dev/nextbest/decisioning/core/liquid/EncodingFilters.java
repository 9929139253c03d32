package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.json.Json;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The filters that write a value for another syntax. Their results say so, and are then not escaped a second time. */
final class EncodingFilters {
    private EncodingFilters() {}

    static List<LiquidFilter> all() {
        return List.of(
                new LiquidFilter("escape", 0, 0, call -> escaped(call.text())),
                new LiquidFilter("escape_once", 0, 0, call -> escaped(HtmlEntities.unescape(call.text()))),
                new LiquidFilter("url_encode", 0, 0, call -> urlEncoded(call.text())),
                new LiquidFilter("url_decode", 0, 0, call -> urlDecoded(call.text())),
                new LiquidFilter("json", 0, 0, call -> json(call.input(), call.values())));
    }

    private static Fragments escaped(String text) {
        return Fragments.of(Fragment.Kind.HTML_ESCAPED, HtmlEntities.escape(text));
    }

    /** JavaScript leaves five more characters as they are than Java does. */
    private static Fragments urlEncoded(String text) {
        String encoded = URLEncoder.encode(text, StandardCharsets.UTF_8)
                .replace("%21", "!")
                .replace("%27", "'")
                .replace("%28", "(")
                .replace("%29", ")")
                .replace("%7E", "~");
        return Fragments.of(Fragment.Kind.URL_ENCODED, encoded);
    }

    private static String urlDecoded(String text) {
        try {
            return URLDecoder.decode(text, StandardCharsets.UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return text;
        }
    }

    private static String json(@Nullable Object value, LiquidValues values) {
        if (value instanceof List<?>) {
            List<?> items = values.items(value);
            return "[" + values.join(LiquidValues.view(items.size(), i -> json(items.get(i), values)), ",") + "]";
        }
        if (value == null || value instanceof LiquidValues.Keyword) {
            return "null";
        }
        return LiquidValues.isText(value) ? Json.write(values.text(value)) : values.text(value);
    }
}
