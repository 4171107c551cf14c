package dev.satstream.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import dev.satstream.core.Setting;
import dev.satstream.core.io.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.satstream");

    @Test
    void theServicesMeetOnlyInTopics() {
        LayeredArchitecture modules = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of(
                "core",
                "schemas",
                "kafka",
                "web",
                "vector",
                "producer",
                "trainer",
                "evaluator",
                "local",
                "experiments",
                "cli")) {
            modules = modules.layer(module).definedBy("dev.satstream." + module + "..");
        }
        modules = modules.whereLayer("trainer")
                .mayOnlyAccessLayers("core", "schemas", "kafka", "web", "vector")
                .whereLayer("evaluator")
                .mayOnlyAccessLayers("core", "schemas", "kafka", "web");
        for (String service : List.of("producer", "local")) {
            modules = modules.whereLayer(service).mayOnlyAccessLayers("core", "schemas", "kafka");
        }
        modules.whereLayer("web")
                .mayOnlyAccessLayers("core")
                .whereLayer("kafka")
                .mayOnlyAccessLayers("core", "schemas")
                .whereLayer("experiments")
                .mayOnlyBeAccessedByLayers("cli")
                .whereLayer("vector")
                .mayNotAccessAnyLayer()
                .whereLayer("core")
                .mayNotAccessAnyLayer()
                .whereLayer("schemas")
                .mayOnlyAccessLayers("core")
                .check(CLASSES);
    }

    @Test
    void onlyThePyTorchEngineUsesDjl() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.satstream.trainer.engine.torch")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("ai.djl..")
                .check(CLASSES);
    }

    @Test
    void theLibrariesNeedNoBroker() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.satstream.core..", "..producer.generate..", "..producer.profile..", "..trainer.network..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "org.apache.avro..")
                .check(CLASSES);
    }

    @Test
    void schemasAndWebKnowNothingOfKafka() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.satstream.schemas..", "dev.satstream.web..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.kafka..")
                .check(CLASSES);
    }

    @Test
    void generatingCallsNoSolver() {
        noClasses()
                .that()
                .resideInAnyPackage("..producer.generate..", "..producer.mutate..", "..producer.structure..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.sat4j..", "..producer.solve..", "..producer.benchmark..")
                .check(CLASSES);
    }

    @Test
    void nothingCallsTheDjlMethodsThatBreakGradients() {
        noClasses()
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "an unsafe DJL method",
                        call -> call.getTargetOwner().getPackageName().startsWith("ai.djl")
                                && (Set.of("duplicate", "createCoo").contains(call.getName())
                                        || call.getTarget().getRawParameterTypes().stream()
                                                .anyMatch(type -> type.isEquivalentTo(Number.class)))))
                .check(CLASSES);
    }

    @Test
    void libraryMessagesSpellNoOption() throws IOException {
        Pattern option = Pattern.compile("\"[^\"\\n]*(?<![\\w-])--[a-z][^\"\\n]*\"");
        try (Stream<Path> files = Files.walk(Path.of(".."))) {
            assertThat(files.filter(file -> file.toString().matches("\\.\\./(?!cli/|bench/)\\w+/src/main/.*\\.java")))
                    .hasSizeGreaterThan(100)
                    .allSatisfy(file ->
                            assertThat(TextFiles.read(file)).as("%s", file).doesNotContainPattern(option));
        }
    }

    @ParameterizedTest
    @EnumSource
    void everySettingIsAnOptionOfSomeCommand(Setting setting) {
        assertThat(Main.parser(Map.of()).getSubcommands().values())
                .anyMatch(command -> command.getCommandSpec().findOption(Failures.optionOf(setting)) != null);
    }

    @Test
    void aTypeIsPublicOnlyForTheApiOrAnotherPackage() {
        // The JVM starts the first, other modules' tests use the second, and the benchmarks the others.
        Set<String> usedFromOutside = Set.of("Main", "EmbeddedRegistry", "Cadical", "GreedySearch", "GeneratorSpeed");
        assertThat(CLASSES.stream()
                        .filter(type -> type.isTopLevelClass()
                                && type.getModifiers().contains(JavaModifier.PUBLIC)
                                && !type.getPackageName().endsWith(".avro"))
                        .filter(type -> SurfaceIT.JAVA_API.stream().noneMatch(type::isEquivalentTo)
                                && !usedFromOutside.contains(type.getSimpleName()))
                        .filter(type -> CLASSES.stream()
                                .filter(part -> part.getName().equals(type.getName())
                                        || part.getName().startsWith(type.getName() + "$"))
                                .flatMap(part -> part.getDirectDependenciesToSelf().stream())
                                .allMatch(use ->
                                        use.getOriginClass().getPackageName().equals(type.getPackageName())))
                        .map(JavaClass::getSimpleName))
                .isEmpty();
    }
}
