package dev.nextbest.e2e.compliance.privacy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.privacy.Customer;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.PlatformTest;
import dev.nextbest.e2e.support.Reply;
import dev.nextbest.e2e.support.TestTenant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class OptOutsIT extends PlatformTest {
    private Reply importOptOuts(String query, String file) {
        return tenant.send("POST", "/consent/import" + query, "text/csv", file);
    }

    private List<String> listed(String query) {
        return tenant.all("/consent?limit=2" + query).stream()
                .map(one -> one.path("customerId").asString() + " "
                        + one.path("channel").asString())
                .toList();
    }

    @Test
    void optOutsGoInAndOutInBulk() {
        String mail = tenant.channel("Newsletter", "{'channelType': 'email'}");
        tenant.creative(tenant.offer("Card"), mail);
        tenant.put("/customers/back/consent", "{'channels': {'sms': false}}").expect(200);
        String file =
                "Customer ID;Channel;Allowed\na;;\n'+49151;Email;no\nb;Newsletter;0\nback;sms;yes\nb;Newsletter;0\nc;fax;\nd;;maybe\n";

        importOptOuts("?dryRun=true", file).has("{'optedOut': 3, 'dryRun': true}");
        assertThat(listed("")).containsExactly("back sms");
        Reply result =
                importOptOuts("", file).has("{'rows': 7, 'optedOut': 3, 'optedIn': 1, 'unchanged': 1, 'rejected': 2}");

        assertThat(result.each("/errors", "column")).containsExactly("channel", "allowed");
        assertThat(listed("")).containsExactly("+49151 email", "a all", "b " + mail);
        assertThat(listed("&channel=Newsletter")).containsExactly("b " + mail);
        assertThat(tenant.offered("{'customerId': 'b', 'channel': 'email'}")).isEmpty();
        importOptOuts("", tenant.get("/consent/export").response().body()).has("{'rows': 3, 'unchanged': 3}");
        tenant.audit("entityType=consent&action=update").has("{'total': 5}");
        importOptOuts("", "email\na@example.org\n").refused(400, "key=COLUMN");
    }

    @Test
    void anOptOutOutlivesAnErasureOnlyIfAskedAndWithoutTheId() {
        String file = "customer_id,age\nkept-id,30\ngone-id,30\n";
        tenant.upload("", file).expect(200);
        tenant.offer("Card");
        importOptOuts("", "customer_id\nkept-id\ngone-id\n").expect(200);

        tenant.delete("/customers/kept-id?keepOptOuts=true").expect(200);
        tenant.delete("/customers/kept-id?keepOptOuts=true").expect(200);
        tenant.delete("/customers/gone-id").expect(200);

        assertThat(Platform.sql("select customer_id from decisioning.opt_out where tenant_id = ?::uuid", tenant.id()))
                .singleElement()
                .asString()
                .doesNotContain("kept-id", new Customer(UUID.fromString(tenant.id()), "kept-id").hash());
        assertThat(listed("")).isEmpty();
        tenant.get("/customers/kept-id/export").refused(404);
        tenant.upload("", file).has("{'inserted': 2}");
        assertThat(tenant.offered("{'customerId': 'kept-id'}")).isEmpty();
        assertThat(tenant.offered("{'customerId': 'gone-id'}")).containsExactly("Card");
        TestTenant.create().get("/customers/kept-id/consent").has("{'optedOut': []}");

        tenant.put("/customers/kept-id/consent", "{'channels': {'all': true}}").has("{'optedOut': []}");
        assertThat(tenant.offered("{'customerId': 'kept-id'}")).containsExactly("Card");
    }
}
