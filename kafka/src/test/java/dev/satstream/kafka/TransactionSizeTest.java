package dev.satstream.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionSizeTest {
    private final TransactionSize size = new TransactionSize();

    /** An event is {@code KiB/seconds} for a commit. The size starts at 256 KiB. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        a quick commit doubles it            | 256/0.01                                                | 512
        but only to what fits two seconds    | 256/1.6                                                 | 320
        a small, quick one says nothing      | 1/0.001                                                 | 256
        a slow one shrinks it to what fits   | 256/4                                                   | 128
        a slow, oversized record adds nothing | 4096/4                                                 | 256
        a failure quarters it                | 256/0.01 failure                                        | 128
        it has a floor                       | failure failure 64/100                                  | 64
        and a ceiling                        | 256/0.1 512/0.1 1024/0.1 2048/0.1 4096/0.1 8192/0.1     | 8192
        """)
    void theSizeFollowsTheLink(String name, String events, long kib) {
        for (String event : events.split(" ")) {
            if (event.equals("failure")) {
                size.onFailure();
            } else {
                size.onCommit(Long.parseLong(event.split("/")[0]) << 10, Double.parseDouble(event.split("/")[1]));
            }
        }

        assertThat(size.bytes()).isEqualTo(kib << 10);
    }

    @ParameterizedTest
    @CsvSource({"0, 100, 0", "2, 100, 2", "5, 100, 3", "5, 128, 2", "5, 1000, 1"})
    void aTransactionEndsWithTheRecordThatFillsIt(int records, int kibEach, int taken) {
        assertThat(size.head(
                        Collections.nCopies(records, new ProducerRecord<String, byte[]>("t", new byte[kibEach << 10]))))
                .hasSize(taken);
    }
}
