package dev.satstream.experiments;

import dev.satstream.producer.benchmark.Recipe;
import java.util.Locale;

/** The parts of G4SATBench that the paper uses. */
enum Family {
    EASY(Recipe.Tier.EASY, Recipe.THREE_SAT),
    MEDIUM(Recipe.Tier.MEDIUM, Recipe.THREE_SAT),
    HARD(Recipe.Tier.HARD, Recipe.THREE_SAT),
    EASY_SR(Recipe.Tier.EASY, Recipe.SR),
    MEDIUM_SR(Recipe.Tier.MEDIUM, Recipe.SR),
    HARD_SR(Recipe.Tier.HARD, Recipe.SR);

    final Recipe.Tier tier;
    final Recipe recipe;

    Family(Recipe.Tier tier, Recipe recipe) {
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
