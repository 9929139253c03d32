package dev.nextbest.common;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The operator's list of the hosts that a tenant may point the platform at. Hosts are compared as they are written. */
public final class AllowedHosts {
    private static final String LOOPBACK = "loopback";
    private static final Pattern ENTRY =
            Pattern.compile("((?:\\*\\.)?[a-z0-9][a-z0-9.-]*|\\[[0-9a-f:]+])(?::(\\d{1,5}))?");
    private static final String OCTET = "\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern LOOPBACK_HOST = Pattern.compile("localhost|\\[::1]|127(" + OCTET + "){3}");

    private record Allowed(String host, OptionalInt port) {
        boolean covers(String otherHost, int otherPort) {
            boolean hostFits = host.equals(LOOPBACK)
                    ? LOOPBACK_HOST.matcher(otherHost).matches()
                    : (host.equals(otherHost) || (host.startsWith("*.") && otherHost.endsWith(host.substring(1))));
            return hostFits && port.orElse(otherPort) == otherPort;
        }
    }

    private final String variable;
    private final List<Allowed> entries;

    /** @param setting entries separated by commas: "host", "*.domain" or "loopback", each perhaps with ":port" */
    public AllowedHosts(String variable, String setting) {
        this.variable = variable;
        this.entries = Stream.of(setting.toLowerCase(Locale.ROOT).split(",", -1))
                .map(String::strip)
                .filter(entry -> !entry.isEmpty())
                .map(entry -> parse(variable, entry))
                .toList();
    }

    /** Empty unless it is an http or https URL with a host, and without a user or a fragment. */
    public static Optional<URI> webAddress(String text) {
        try {
            URI url = new URI(text);
            return Optional.of(url)
                    .filter(parsed -> Set.of("http", "https").contains(String.valueOf(url.getScheme()))
                            && url.getHost() != null
                            && url.getPort() <= 65_535
                            && url.getRawUserInfo() == null
                            && url.getRawFragment() == null);
        } catch (URISyntaxException malformed) {
            return Optional.empty();
        }
    }

    /** As {@link #webAddress}, with a 400 that names the field instead of an empty result. */
    public static URI requireWebAddress(String field, String text) {
        return webAddress(text)
                .orElseThrow(() -> ApiException.badRequest(field + " must be an http or https URL, without a user."));
    }

    public boolean allows(URI url) {
        return allows(url.getHost(), portOf(url));
    }

    public boolean allows(String host, int port) {
        return entries.stream().anyMatch(entry -> entry.covers(host.toLowerCase(Locale.ROOT), port));
    }

    public void require(String field, URI url) {
        require(field, url.getHost(), portOf(url));
    }

    public void require(String field, String host, int port) {
        if (!allows(host, port)) {
            throw ApiException.badRequest("%s: %s is not on the operator's allow-list. Ask them to add it to %s."
                    .formatted(field, Text.quote(host + ":" + port), variable));
        }
    }

    public static int portOf(URI url) {
        if (url.getPort() >= 0) {
            return url.getPort();
        }
        return url.getScheme().equals("https") ? 443 : 80;
    }

    private static Allowed parse(String variable, String entry) {
        Matcher parts = ENTRY.matcher(entry);
        if (!parts.matches()) {
            throw new SettingException(
                    variable + " must be a list such as llm.example.com,*.example.org:8443,loopback.");
        }
        return new Allowed(
                parts.group(1),
                parts.group(2) == null ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(parts.group(2))));
    }
}
