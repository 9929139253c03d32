package dev.nextbest.standalone;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import dev.nextbest.common.ServiceSettings;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.core.env.Environment;
import org.springframework.core.env.StandardEnvironment;

/** One Logback for the process: five contexts would each reset it while the others log. */
final class Logs {
    private Logs() {}

    /** @param format "json" or "text" */
    static void writeTo(Path folder, String format) {
        ServiceSettings.checkLogFormat(format);
        System.setProperty("nextbest.logs", folder.toString());
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
        if (format.equals("json")) {
            useJson((LoggerContext) LoggerFactory.getILoggerFactory());
        }
        LoggerFactory.getLogger(Stack.class).info("Starting");
    }

    /** For a command that reports on the terminal, and has no data folder to leave a log in. */
    static void discard() {
        System.setProperty("logback.configurationFile", "logback-off.xml");
    }

    private static void useJson(LoggerContext logback) {
        logback.putObject(Environment.class.getName(), new StandardEnvironment());
        StructuredLogEncoder encoder = new StructuredLogEncoder();
        encoder.setContext(logback);
        encoder.setFormat("ecs");
        encoder.start();
        ((OutputStreamAppender<ILoggingEvent>)
                        logback.getLogger(Logger.ROOT_LOGGER_NAME).getAppender("file"))
                .setEncoder(encoder);
    }
}
