package dev.nextbest.standalone;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.nextbest.common.identity.Requires;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.web.bind.annotation.RequestMapping;

class ArchitectureTest {
    private static final Path HOME = Path.of("../..");
    static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.nextbest");
    private static final String[] PURE = {
        "..common.condition..",
        "..decisioning.core..",
        "..decisioning.ml..",
        "..decisioning.engine..",
        "dev.nextbest.files..",
        "..ai.analysis.methods..",
        "..ai.rule.grammar.."
    };

    /** A layer may import only from those before it. */
    private static final List<String> DECISIONING_LAYERS =
            List.of("core", "ml", "catalog", "engine", "state", "ingest", "training", "serving", "analysis", "admin");

    private static final int MAX_SUB_PACKAGES = 12;
    private static final Map<String, String> MODULES = Map.of(
            "gateway",
            "gateway",
            "decisioning",
            "decisioning-service",
            "interaction",
            "interaction-service",
            "audit",
            "audit-service",
            "ai",
            "ai-service");

    private static final List<String> SOURCE_ROOTS = Stream.concat(
                    MODULES.entrySet().stream()
                            .map(service -> service.getValue() + "/src/main/java/dev/nextbest/" + service.getKey()),
                    Stream.of(
                            "common/src/main/java/dev/nextbest/common",
                            "files/src/main/java/dev/nextbest/files",
                            "deploy/standalone/src/main/java/dev/nextbest/standalone",
                            "bench/src/main/java/dev/nextbest/bench",
                            "e2e/src/test/java/dev/nextbest/e2e"))
            .toList();

    @Test
    void noServiceUsesAnothersClasses() {
        slices().matching("dev.nextbest.(*)..")
                .should()
                .notDependOnEachOther()
                .ignoreDependency(
                        DescribedPredicate.alwaysTrue(),
                        JavaClass.Predicates.resideInAnyPackage("dev.nextbest.common..", "dev.nextbest.files.."))
                .ignoreDependency(
                        JavaClass.Predicates.resideInAPackage("dev.nextbest.standalone.."),
                        DescribedPredicate.alwaysTrue())
                .check(CLASSES);
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.nextbest.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void decisioningsLayersImportOnlyFromEarlierOnes() {
        for (int layer = 0; layer < DECISIONING_LAYERS.size() - 1; layer++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(layers(layer, layer + 1))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(layers(layer + 1, DECISIONING_LAYERS.size()))
                    .check(CLASSES);
        }
        classes()
                .that()
                .resideInAPackage("dev.nextbest.decisioning.*..")
                .should()
                .resideInAnyPackage(layers(0, DECISIONING_LAYERS.size()))
                .check(CLASSES);
    }

    private static String[] layers(int from, int to) {
        return DECISIONING_LAYERS.subList(from, to).stream()
                .map(layer -> "dev.nextbest.decisioning." + layer + "..")
                .toArray(String[]::new);
    }

    @Test
    void everyPackageSaysWhatItIsForAndHasFewSubPackages() throws IOException {
        for (String root : SOURCE_ROOTS) {
            try (Stream<Path> files = Files.walk(HOME.resolve(root))) {
                assertThat(files.filter(Files::isDirectory)).isNotEmpty().allSatisfy(folder -> {
                    assertThat(folder.resolve("package-info.java")).content().startsWith("/**");
                    assertThat(folder.toFile().listFiles(File::isDirectory)).hasSizeLessThanOrEqualTo(MAX_SUB_PACKAGES);
                });
            }
        }
    }

    @Test
    void oneClassNameMeansOneThing() {
        assertThat(CLASSES.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    /** A pool sees only its own schema, so another service's table could only be reached by its qualified name. */
    @Test
    void noServiceNamesAnothersTables() throws IOException {
        Pattern qualified =
                Pattern.compile("(?i)\\b(from|join|into|update)\\s+(" + String.join("|", MODULES.keySet()) + ")\\.\\w");
        for (String module : MODULES.values()) {
            try (Stream<Path> files = Files.walk(HOME.resolve(module + "/src/main"))) {
                assertThat(files.filter(file -> file.toString().matches(".*\\.(java|sql)")))
                        .isNotEmpty()
                        .allSatisfy(file -> assertThat(file).content().doesNotContainPattern(qualified));
            }
        }
    }

    @Test
    void advisoryLocksAreNamedInOnePlace() throws IOException {
        for (String module :
                Stream.concat(Stream.of("common"), MODULES.values().stream()).toList()) {
            try (Stream<Path> files = Files.walk(HOME.resolve(module + "/src/main/java"))) {
                assertThat(files.filter(
                                file -> file.toString().endsWith(".java") && !file.endsWith("AdvisoryLock.java")))
                        .isNotEmpty()
                        .allSatisfy(file -> assertThat(file).content().doesNotContainPattern("pg_(try_)?advisory"));
            }
        }
    }

    @Test
    void decidingAndReadingFilesArePureJava() {
        noClasses()
                .that()
                .resideInAnyPackage(PURE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.springframework..", "reactor..", "io.r2dbc..", "java.sql..")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(ThreadLocalRandom.class, Clock.class)
                .check(CLASSES);
    }

    @Test
    void onlyOneClassKnowsReactorKafka() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.EventBus(\\$\\w+)?")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("reactor.kafka..")
                .check(CLASSES);
    }

    @Test
    void everyRouteSaysWhoMayCallIt() {
        methods()
                .that()
                .areMetaAnnotatedWith(RequestMapping.class)
                .should()
                .beAnnotatedWith(Requires.class)
                .check(CLASSES);
    }
}
