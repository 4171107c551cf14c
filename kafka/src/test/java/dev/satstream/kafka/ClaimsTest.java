package dev.satstream.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.schemas.avro.ClaimRecord;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClaimsTest {
    /** From {@code sequence:progress}, with a mark after it for other settings. */
    private static ClaimRecord claim(String text) {
        String[] parts = text.replace("*", "").split(":");
        return ClaimRecord.newBuilder()
                .setOwner("o")
                .setAttempt(1)
                .setSequence(Long.parseLong(parts[0]))
                .setProgress(Long.parseLong(parts[1]))
                .setSettings(Map.of("seed", text.endsWith("*") ? "1" : "0"))
                .build();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        a renewal repeats the progress            | 4:10 | 5:10           | 10
        a commit may have been aborted            | 4:10 | 5:20           | wait
        a later claim shows that it was not       | 4:10 | 5:20 6:20      | 20
        two commits in a row                      | 4:10 | 5:20 6:30      | wait
        the later of two tries is the one to go by | 4:10 | 5:20 5:15 6:15 | 15
        the earlier one is not                    | 4:10 | 5:20 5:15 6:20 | wait
        a takeover with other settings            | 4:10 | 5:10*          | wait
        a gap in the sequence                     | 4:10 | 6:10           | wait
        a first claim                             | ''   | 1:0            | wait
        a first claim and its release             | ''   | 1:0 2:0        | 0
        a deletion                                | 4:10 | ''             | none
        """)
    void aClaimInDoubtIsSettledOnlyIfEitherOutcomeGivesTheSame(
            String name, String committed, String inDoubt, String expected) {
        Claims.Snapshot snapshot = new Claims.Snapshot(
                committed.isEmpty() ? Map.of() : Map.of("key", claim(committed)),
                Map.of(
                        "key",
                        Stream.of(inDoubt.split(" "))
                                .filter(one -> !one.isEmpty())
                                .map(ClaimsTest::claim)
                                .toList()),
                0);

        assertThat(snapshot.settled()
                        .map(claims -> claims.containsKey("key")
                                ? "" + claims.get("key").getProgress()
                                : "none")
                        .orElse("wait"))
                .isEqualTo(expected);
    }

    @Test
    void differencesNameEachSettingThatChanged() {
        assertThat(Claims.differences(Map.of("a", "1", "b", "2", "c", "3"), Map.of("a", "1", "b", "5", "d", "4")))
                .isEqualTo("b was 2, now 5; c was 3, now unset; d was unset, now 4");
    }
}
