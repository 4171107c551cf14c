package dev.satstream.model.network;

import dev.satstream.core.score.Multipliers;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchRule;
import java.util.List;

/**
 * What differs between the revisions of the recurrent model. Stored models and runs keep theirs. All of it was tuned on formulas
 * outside every test split.
 *
 * @param cavity whether its network is {@link CavityLpgnn}, and not {@link RecurrentLpgnn}
 * @param rule in training
 * @param predictionRule for the longer searches of a prediction
 * @param seesSearch whether a clause reads {@link Search#clauseFeatures}
 * @param emphasis how much more a weight's excess over 1 counts in the loss than in the messages
 * @param rankPower as in {@link AssignmentLoss.Weighting}
 * @param damped whether its messages have the weights of {@link GraphBatch#dampedEdges}
 * @param maxBurnIn the most rounds that a training step runs without gradients
 */
record RecurrentRevision(
        boolean cavity,
        SearchRule rule,
        SearchRule predictionRule,
        boolean seesSearch,
        float emphasis,
        int rankPower,
        boolean damped,
        int maxBurnIn) {
    private static final RecurrentRevision REVISION_1 = new RecurrentRevision(
            /* cavity= */ false,
            new SearchRule(Multipliers.STANDARD, /* rooted= */ false, /* withExpectation= */ true),
            /* seesSearch= */ false,
            /* emphasis= */ 1,
            /* rankPower= */ 0,
            /* damped= */ false,
            /* maxBurnIn= */ 32);
    private static final RecurrentRevision REVISION_2 = new RecurrentRevision(
            /* cavity= */ false,
            new SearchRule(new Multipliers(0.3f, 0.01f), /* rooted= */ false, /* withExpectation= */ false),
            /* seesSearch= */ true,
            /* emphasis= */ 1.5f,
            /* rankPower= */ 2,
            /* damped= */ false,
            /* maxBurnIn= */ 32);
    private static final RecurrentRevision REVISION_4 = new RecurrentRevision(
            /* cavity= */ true,
            new SearchRule(new Multipliers(6, 0.02f), /* rooted= */ true, /* withExpectation= */ false),
            /* seesSearch= */ true,
            /* emphasis= */ 4,
            /* rankPower= */ 2,
            /* damped= */ true,
            /* maxBurnIn= */ 16);
    // A long search adds up larger multipliers than training has seen, so they grow more slowly in it.
    private static final RecurrentRevision REVISION_5 = REVISION_4.predictingBy(new SearchRule(
            new Multipliers(1.5f, 0.02f), /* boost= */ 12, /* rooted= */ true, /* withExpectation= */ false));
    private static final List<RecurrentRevision> ALL =
            List.of(REVISION_1, REVISION_2, REVISION_2.withDamping(), REVISION_4, REVISION_5);

    /** With one rule for both. */
    private RecurrentRevision(
            boolean cavity,
            SearchRule rule,
            boolean seesSearch,
            float emphasis,
            int rankPower,
            boolean damped,
            int maxBurnIn) {
        this(cavity, rule, rule, seesSearch, emphasis, rankPower, damped, maxBurnIn);
    }

    static RecurrentRevision of(ModelSettings settings) {
        return ALL.get(settings.revision() - 1);
    }

    private RecurrentRevision predictingBy(SearchRule other) {
        return new RecurrentRevision(cavity, rule, other, seesSearch, emphasis, rankPower, damped, maxBurnIn);
    }

    private RecurrentRevision withDamping() {
        return new RecurrentRevision(cavity, rule, seesSearch, emphasis, rankPower, true, maxBurnIn);
    }
}
