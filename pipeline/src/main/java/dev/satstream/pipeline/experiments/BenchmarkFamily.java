package dev.satstream.pipeline.experiments;

import dev.satstream.generators.recipes.Recipe;
import java.util.List;
import java.util.Locale;

/** The benchmarks that the experiments use. All but 4-SAT are parts of G4SATBench. */
enum BenchmarkFamily {
    EASY(Recipe.Tier.EASY, Recipe.THREE_SAT),
    MEDIUM(Recipe.Tier.MEDIUM, Recipe.THREE_SAT),
    HARD(Recipe.Tier.HARD, Recipe.THREE_SAT),
    EASY_SR(Recipe.Tier.EASY, Recipe.SR),
    MEDIUM_SR(Recipe.Tier.MEDIUM, Recipe.SR),
    HARD_SR(Recipe.Tier.HARD, Recipe.SR),
    CA(Recipe.Tier.EASY, Recipe.CA),
    PS(Recipe.Tier.EASY, Recipe.PS),
    K_CLIQUE(Recipe.Tier.EASY, Recipe.K_CLIQUE),
    K_DOMSET(Recipe.Tier.EASY, Recipe.K_DOMSET),
    K_VERCOV(Recipe.Tier.EASY, Recipe.K_VERCOV),
    FOUR_SAT(Recipe.Tier.EASY, Recipe.FOUR_SAT);

    static final List<BenchmarkFamily> RANDOM = List.of(EASY, MEDIUM, HARD, EASY_SR, MEDIUM_SR, HARD_SR);
    static final List<BenchmarkFamily> STRUCTURED = List.of(CA, PS, K_CLIQUE, K_DOMSET, K_VERCOV);

    final Recipe.Tier tier;
    final Recipe recipe;

    BenchmarkFamily(Recipe.Tier tier, Recipe recipe) {
        this.tier = tier;
        this.recipe = recipe;
    }

    boolean isTrainedOn() {
        return tier == Recipe.Tier.EASY || this == MEDIUM;
    }

    /** Its place in G4SATBench's layout. */
    String folder() {
        return tier.name().toLowerCase(Locale.ROOT) + "/" + recipe;
    }

    @Override
    public String toString() {
        return folder().replace('/', '-');
    }
}
