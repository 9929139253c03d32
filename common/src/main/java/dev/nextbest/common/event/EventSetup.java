package dev.nextbest.common.event;

import dev.nextbest.common.storage.StorageSetup;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The outbox, its relay, and a consumer for each {@link EventHandler} bean. */
@Configuration(proxyBeanMethods = false)
@Import({
    StorageSetup.class,
    TopicAdmin.class,
    EventBus.class,
    Outbox.class,
    OutboxRelay.class,
    Inbox.class,
    EventConsumers.class,
    IntakeConsumers.class,
    Backlog.class
})
public class EventSetup {}
