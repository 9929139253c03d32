package dev.nextbest.interaction.intake;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.identity.Caller;
import java.util.List;
import java.util.UUID;
import reactor.core.publisher.Mono;

/** Tries the dead letters of one kind again. Declare one as a bean. */
public interface LetterReplayer {
    /** Whether the letters that came from this topic are its own. */
    boolean replays(String topic);

    /** Records those that pass, in the caller's tenant alone, and returns the others. */
    Mono<List<Intake.Refused>> replay(Caller caller, List<DeadLetterStore.DeadLetter> letters);

    /** Throws a 400 for a letter that names another tenant. */
    static Caller ownTenantOnly(Caller caller, UUID tenantId) {
        if (!tenantId.equals(caller.tenantId())) {
            throw ApiException.badRequest("tenantId is not this tenant.");
        }
        return caller;
    }
}
