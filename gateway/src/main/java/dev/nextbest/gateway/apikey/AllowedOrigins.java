package dev.nextbest.gateway.apikey;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The origins of the pages that may use a browser key. One may begin its host with "*.", for all subdomains. */
public final class AllowedOrigins {
    private static final Pattern ORIGIN = Pattern.compile(
            "([a-z][a-z0-9+.-]{0,30})://(\\*\\.(?=[^.]+\\.))?([a-z0-9_][a-z0-9_.-]{0,252}|\\[[0-9a-f:]{2,39}])(?::(\\d{1,5}))?/?");
    private static final Set<String> DEFAULT_PORTS = Set.of("http:80", "https:443");

    private AllowedOrigins() {}

    /** As a browser sends it. Throws a 400 for text that is no origin. */
    static String normalized(String given) {
        Matcher parts = ORIGIN.matcher(given.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw ApiException.badRequest(
                    "allowedOrigins: %s is not an origin. Write a scheme and a host without a path, such as https://www.example.com or https://*.example.com."
                            .formatted(Text.quote(given)));
        }
        boolean usual = parts.group(4) == null || DEFAULT_PORTS.contains(parts.group(1) + ":" + parts.group(4));
        return parts.group(1) + "://" + requireNonNullElse(parts.group(2), "") + parts.group(3)
                + (usual ? "" : ":" + parts.group(4));
    }

    /** @param origin the request's Origin header */
    public static boolean include(Collection<String> allowed, String origin) {
        Matcher parts = ORIGIN.matcher(origin);
        if (!parts.matches() || parts.group(2) != null) {
            return false;
        }
        String scheme = parts.group(1) + "://";
        return allowed.contains(origin)
                || IntStream.range(scheme.length(), origin.length())
                        .filter(at -> origin.charAt(at) == '.')
                        .anyMatch(dot -> allowed.contains(scheme + "*" + origin.substring(dot)));
    }
}
