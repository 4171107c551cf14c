package dev.satstream.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.satstream.core.Setting;
import dev.satstream.core.io.TextFiles;
import dev.satstream.producer.profile.Generator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.satstream");

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.satstream.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** The build itself keeps Kafka and Avro out of the libraries, and Maven refuses a cycle of modules. */
    @ParameterizedTest
    @CsvSource({"producer, trainer, evaluator", "trainer, evaluator, producer", "evaluator, producer, trainer"})
    void theServicesMeetOnlyInTopics(String service, String second, String third) {
        noClasses()
                .that()
                .resideInAPackage("dev.satstream." + service + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.satstream." + second + "..", "dev.satstream." + third + "..")
                .check(CLASSES);
    }

    @Test
    void onlyThePyTorchEngineUsesDjl() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.satstream.engine.torch")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("ai.djl..")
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

    /** It is the tests' judge, so it must stay independent. */
    @Test
    void nothingCallsSat4j() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.sat4j..")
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
            assertThat(files.filter(file -> file.toString().matches("\\.\\./(?!cli/)[\\w-]+/src/main/.*\\.java")))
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
        // The JVM starts the first, other modules' tests use the second, and the benchmarks the third.
        Set<String> usedFromOutside = Set.of("Main", "EmbeddedRegistry", "GeneratorSpeed");
        assertThat(CLASSES.stream()
                        .filter(type -> type.isTopLevelClass()
                                && type.getModifiers().contains(JavaModifier.PUBLIC)
                                && !type.getPackageName().endsWith(".avro"))
                        .filter(type -> SurfaceIT.JAVA_API.stream().noneMatch(type::isEquivalentTo)
                                && !type.isAssignableTo(Generator.class)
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
