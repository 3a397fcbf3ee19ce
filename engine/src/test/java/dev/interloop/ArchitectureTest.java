package dev.interloop;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Dependencies point one way, and the search knows the agent through one seam of plain data. */
class ArchitectureTest {
    private static final String AGENT = "dev.interloop.agent..";
    private static final String SEAM = "dev.interloop.agent.trace..";
    private static final String SEARCH = "dev.interloop.engine.search..";
    private static final String NULLNESS = "org.jspecify..";

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.interloop");

    @Test
    void theAgentKnowsNeitherTheEngineNorJunit() {
        noClasses()
                .that()
                .resideInAPackage(AGENT)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.interloop", "dev.interloop.engine..", "org.junit..")
                .check(PRODUCT);
    }

    @Test
    void theSearchKnowsOnlyTheSeam() {
        classes()
                .that()
                .resideInAPackage(SEARCH)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(SEARCH, SEAM, "java..", NULLNESS)
                .check(PRODUCT);
    }

    @Test
    void theSeamIsPlainData() {
        classes()
                .that()
                .resideInAPackage(SEAM)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(SEAM, "java.lang", "java.util", NULLNESS)
                .check(PRODUCT);
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAPackage(SEAM)
                .and()
                .areStatic()
                .should()
                .beFinal()
                .check(PRODUCT);
    }

    @Test
    void theSearchUsesNoThreads() {
        noClasses()
                .that()
                .resideInAnyPackage(SEARCH, SEAM)
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.lang\\.Thread|java\\.util\\.concurrent\\..*")
                .check(PRODUCT);
    }

    @Test
    void onlyTheAnnotationAndTheExtensionKnowJunit() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.interloop", "dev.interloop.engine.junit")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.junit..")
                .check(PRODUCT);
    }

    @Test
    void onlyTheAgentKnowsTheShadedLibraries() {
        noClasses()
                .that()
                .resideOutsideOfPackage(AGENT)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.objectweb..", "net.bytebuddy..")
                .check(PRODUCT);
    }

    @Test
    void thePublicApiIsTheAnnotationAndItsStrategy() {
        assertThat(PRODUCT.getPackage("dev.interloop").getClasses())
                .filteredOn(type -> !type.isArray() && type.getModifiers().contains(JavaModifier.PUBLIC))
                .extracting(JavaClass::getSimpleName)
                .containsExactlyInAnyOrder("EventDrivenExplore", "Strategy");
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
                .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
    }
}
