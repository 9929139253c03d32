package dev.nextbest.gateway.user;

import dev.nextbest.common.error.ApiException;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import org.springframework.security.crypto.password.Pbkdf2PasswordEncoder;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Hashes and checks passwords. That is slow on purpose, so one thread does it, and a flood of attempts cannot slow decisions. */
@Component
public class Passwords implements AutoCloseable {
    public static final int MIN_LENGTH = 12;
    public static final int MAX_LENGTH = 200;

    /** It leads each hash, so that a later one can be told from it. */
    private static final String SCHEME = "{pbkdf2-sha256-600000}";

    private static final int MAX_WAITING = 32;

    private final Pbkdf2PasswordEncoder encoder = new Pbkdf2PasswordEncoder(
            "", 16, 600_000, Pbkdf2PasswordEncoder.SecretKeyFactoryAlgorithm.PBKDF2WithHmacSHA256);
    private final Scheduler thread = Schedulers.newBoundedElastic(1, MAX_WAITING, "passwords");

    public Mono<String> hash(String password) {
        return inTurn(() -> SCHEME + encoder.encode(password));
    }

    /** Runs work that calls {@link #matches}. It may block. */
    public <T> Mono<T> inTurn(Callable<T> work) {
        return Mono.fromCallable(work)
                .subscribeOn(thread)
                .onErrorMap(
                        RejectedExecutionException.class,
                        full -> ApiException.tooManyRequests(
                                "Too many people are signing in. Try again in a moment.", 5));
    }

    /** Takes as long without a hash, so that the time does not tell who has an account. */
    public boolean matches(String password, String hash) {
        if (!hash.startsWith(SCHEME)) {
            encoder.encode(password);
            return false;
        }
        return encoder.matches(password, hash.substring(SCHEME.length()));
    }

    @Override
    public void close() {
        thread.dispose();
    }
}
