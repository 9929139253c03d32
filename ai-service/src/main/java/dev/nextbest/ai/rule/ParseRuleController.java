package dev.nextbest.ai.rule;

import dev.nextbest.ai.advice.Tier;
import dev.nextbest.ai.analysis.AnalyzerSettings;
import dev.nextbest.ai.provider.EndpointResolver;
import dev.nextbest.ai.rule.grammar.ParsedEntity;
import dev.nextbest.ai.rule.grammar.RuleParser;
import dev.nextbest.ai.rule.grammar.Vocabulary;
import dev.nextbest.ai.tool.BackendClient;
import dev.nextbest.ai.tool.EntityKind;
import dev.nextbest.ai.usage.LlmGateway;
import dev.nextbest.ai.usage.Purpose;
import dev.nextbest.ai.usage.StructuredQuestion;
import dev.nextbest.common.catalog.Batch;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

@RestController
@Tag(name = "Analyzers")
class ParseRuleController {
    record RuleText(@NotBlank @Size(max = 2000) String text) {}

    record ModelParse(
            @Size(max = 50) List<@Valid ParsedEntity> entities,
            @Default("[]") @Size(max = 50) List<@Size(max = 1000) String> warnings) {}

    /** @param entities to be created in this order */
    record ParsedRule(List<ParsedEntity> entities, List<String> warnings, Tier source) {}

    private final VocabularyLoader vocabularies;
    private final CatalogStore store;
    private final LlmGateway llm;
    private final BackendClient backends;
    private final StructuredQuestion<ModelParse> question = StructuredQuestion.of("rule", ModelParse.class);

    ParseRuleController(VocabularyLoader vocabularies, CatalogStore store, LlmGateway llm, BackendClient backends) {
        this.vocabularies = vocabularies;
        this.store = store;
        this.llm = llm;
        this.backends = backends;
    }

    @PostMapping("/api/v1/ai/parse-rule")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Turn plain words into rules, policies and metrics",
            description = "Nothing is saved. Each payload can be posted to its collection as it is.")
    Mono<ParsedRule> parse(Caller caller, @RequestBody RuleText body) {
        return store.fresh(caller.tenantId())
                .map(catalog -> AnalyzerSettings.in(catalog).ruleBuilder())
                .flatMap(settings -> vocabularies
                        .of(caller)
                        .flatMap(vocabulary -> byModel(caller, body.text(), settings, vocabulary)
                                .onErrorResume(
                                        ApiException.class,
                                        failure -> byPatterns(caller, body.text(), settings, vocabulary, failure))));
    }

    private Mono<ParsedRule> byModel(
            Caller caller, String text, AnalyzerSettings.RuleBuilderSettings settings, Vocabulary vocabulary) {
        return question.ask(llm, caller, Purpose.RULE_PARSER, RuleQuestion.of(text, settings, vocabulary))
                .map(answer -> new RuleParser.Parse(
                        answer.entities().stream()
                                .sorted(Comparator.comparing(ParsedEntity::type))
                                .toList(),
                        answer.warnings()))
                .flatMap(parse -> checked(caller, RuleLimits.apply(parse, settings, vocabulary), Tier.LLM))
                .filter(parsed -> !parsed.entities().isEmpty())
                .switchIfEmpty(Mono.error(new ApiException(502, "The model made nothing valid of the text.")));
    }

    /** That no provider is configured is no news. */
    private Mono<ParsedRule> byPatterns(
            Caller caller,
            String text,
            AnalyzerSettings.RuleBuilderSettings settings,
            Vocabulary vocabulary,
            ApiException why) {
        return Mono.fromSupplier(() -> RuleLimits.apply(RuleParser.parse(text, vocabulary), settings, vocabulary))
                .subscribeOn(Schedulers.boundedElastic())
                .flatMap(parse -> checked(caller, parse, Tier.HEURISTIC))
                .map(parsed -> why.code().equals(EndpointResolver.NOT_CONFIGURED)
                        ? parsed
                        : new ParsedRule(
                                parsed.entities(),
                                Stream.concat(
                                                parsed.warnings().stream(),
                                                Stream.of("The patterns answered. " + why.getMessage()))
                                        .toList(),
                                Tier.HEURISTIC));
    }

    /** Tries the entities out together, and leaves out those that their collections would refuse. */
    private Mono<ParsedRule> checked(Caller caller, RuleParser.Parse parse, Tier source) {
        List<ParsedEntity> entities = parse.entities();
        List<Batch.Step> steps = IntStream.range(0, entities.size())
                .mapToObj(i -> EntityKind.valueOf(entities.get(i).type().name())
                        .step(
                                String.valueOf(i),
                                Batch.Verb.CREATE,
                                "",
                                entities.get(i).payload()))
                .toList();
        return backends.refusals(caller, steps)
                .doOnNext(refusals -> refuseReaders(entities, refusals))
                .map(refusals -> new ParsedRule(
                        IntStream.range(0, entities.size())
                                .filter(i -> !refusals.containsKey(String.valueOf(i)))
                                .mapToObj(entities::get)
                                .toList(),
                        Stream.concat(
                                        parse.warnings().stream(),
                                        refusals.values().stream()
                                                .map(refusal -> explain(
                                                        entities.get(Integer.parseInt(refusal.stepKey())), refusal)))
                                .toList(),
                        source));
    }

    /** Without its metric, a rule would be taken and let nobody through. */
    private static void refuseReaders(List<ParsedEntity> entities, Map<String, Batch.Refusal> refusals) {
        List<String> missing = refusals.values().stream()
                .filter(refusal -> refusal.status() != 409)
                .map(refusal ->
                        entities.get(Integer.parseInt(refusal.stepKey())).name())
                .toList();
        IntStream.range(0, entities.size())
                .filter(i ->
                        !Collections.disjoint(missing, entities.get(i).payload().findValuesAsString("field")))
                .mapToObj(String::valueOf)
                .forEach(key -> refusals.putIfAbsent(key, new Batch.Refusal(key, 400, "So is its metric.")));
    }

    private static String explain(ParsedEntity entity, Batch.Refusal refusal) {
        String what = "The %s %s ".formatted(Text.lower(entity.type()).replace('_', ' '), Text.quote(entity.name()));
        return what
                + (refusal.status() == 409
                        ? "exists already, and is left out. Check that it means the same."
                        : "is left out. " + refusal.message());
    }
}
