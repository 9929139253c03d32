package dev.nextbest.decisioning.catalog.offering.creative;

/** The form of a creative's content, which decides how personal values are escaped in it. */
public enum TemplateType {
    EMAIL_HTML,
    EMAIL_TEXT,
    PUSH_NOTIFICATION,
    SMS_TEXT,
    IN_APP_BANNER,
    IN_APP_MODAL,
    IN_APP_CARD,
    WEB_BANNER,
    WEB_OVERLAY,
    WEBHOOK_PAYLOAD,
    WHATSAPP_TEMPLATE;

    /** In-app content counts, because it is so often shown in a web view. */
    public boolean html() {
        return switch (this) {
            case EMAIL_HTML, IN_APP_BANNER, IN_APP_MODAL, IN_APP_CARD, WEB_BANNER, WEB_OVERLAY -> true;
            case EMAIL_TEXT, PUSH_NOTIFICATION, SMS_TEXT, WEBHOOK_PAYLOAD, WHATSAPP_TEMPLATE -> false;
        };
    }
}
