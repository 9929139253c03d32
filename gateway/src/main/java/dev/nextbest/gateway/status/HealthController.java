package dev.nextbest.gateway.status;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.Map;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.LivenessState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The gateway's health on its public port, for load balancers. The rest of Actuator is on the management port. */
@Hidden
@RestController
@RequestMapping("/actuator/health")
class HealthController {
    private final ApplicationAvailability availability;

    HealthController(ApplicationAvailability availability) {
        this.availability = availability;
    }

    @GetMapping({"", "/readiness"})
    @Requires(Access.PUBLIC)
    ResponseEntity<Map<String, String>> readiness() {
        return reply(availability.getReadinessState() == ReadinessState.ACCEPTING_TRAFFIC);
    }

    @GetMapping("/liveness")
    @Requires(Access.PUBLIC)
    ResponseEntity<Map<String, String>> liveness() {
        return reply(availability.getLivenessState() == LivenessState.CORRECT);
    }

    private static ResponseEntity<Map<String, String>> reply(boolean up) {
        return ResponseEntity.status(up ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .body(Map.of("status", up ? "UP" : "OUT_OF_SERVICE"));
    }
}
