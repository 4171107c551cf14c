package dev.satstream.model.network;

import dev.satstream.core.score.Multipliers;
import dev.satstream.model.search.SearchState;
import java.util.List;

/**
 * What differs between the revisions of {@link RecurrentLpgnn}. Stored models and runs keep theirs. All of it was tuned on formulas
 * outside every test split.
 *
 * @param seesSearch whether a clause reads {@link Search#clauseFeatures}
 * @param seesNearMisses whether the classifier reads how near an unsolved formula came, which misleads once the search is longer than in training
 * @param emphasis how much more a multiplier's excess over 1 counts in the loss than in the messages
 * @param rankPower as in {@link AssignmentLoss.Weighting}
 * @param damped as in {@link LiteralGraph}
 */
record RecurrentRevision(
        Multipliers rule, boolean seesSearch, boolean seesNearMisses, float emphasis, int rankPower, boolean damped) {
    private static final RecurrentRevision REVISION_1 = new RecurrentRevision(
            Multipliers.STANDARD,
            /* seesSearch= */ false,
            /* seesNearMisses= */ true,
            /* emphasis= */ 1,
            /* rankPower= */ 0,
            /* damped= */ false);
    private static final RecurrentRevision REVISION_2 = new RecurrentRevision(
            Multipliers.GENTLE,
            /* seesSearch= */ true,
            /* seesNearMisses= */ false,
            /* emphasis= */ 1.5f,
            /* rankPower= */ 2,
            /* damped= */ false);

    static final List<RecurrentRevision> ALL = List.of(REVISION_1, REVISION_2, REVISION_2.withDamping());

    private RecurrentRevision withDamping() {
        return new RecurrentRevision(rule, seesSearch, seesNearMisses, emphasis, rankPower, true);
    }

    int clauseFeatures() {
        return seesSearch ? SearchState.CLAUSE_FEATURES : 0;
    }

    int classifierFeatures() {
        return seesNearMisses ? 2 : 1;
    }
}
