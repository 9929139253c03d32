package dev.nextbest.common.web;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpRequest;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Percent-encodes what curl and browsers leave raw in a URL, such as the bar in "auth0|123". The server would refuse it
 * before any filter ran, and so without the error envelope.
 */
@ChannelHandler.Sharable
final class LenientUris extends ChannelInboundHandlerAdapter {
    private static final Pattern RAW = Pattern.compile("%(?!\\p{XDigit}{2})|[^\\w\\-.~:/?@!$&'()*+,;=%]");

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof HttpRequest request && request.uri().startsWith("/")) {
            // Netty reads the request line a byte to a character.
            request.setUri(RAW.matcher(request.uri())
                    .replaceAll(raw ->
                            "%" + HexFormat.of().toHexDigits((byte) raw.group().charAt(0))));
        }
        context.fireChannelRead(message);
    }
}
