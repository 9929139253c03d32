package dev.nextbest.gateway.tenant;

import dev.nextbest.gateway.ratelimit.RateLimits;
import java.time.Instant;
import java.util.UUID;

/** One organisation. Nothing of one tenant is visible to another. */
public record Tenant(UUID id, String name, RateLimits rateLimits, Instant createdAt) {}
