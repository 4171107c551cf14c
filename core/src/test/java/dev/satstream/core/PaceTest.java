package dev.satstream.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PaceTest {
    private final AtomicLong nanos = new AtomicLong();
    private final Pace pace = new Pace(nanos::get);
    private long count = 1_000_000;

    private void rise(int perTenth, int tenths) {
        for (int i = 0; i < tenths; i++) {
            nanos.addAndGet(100_000_000);
            count += perTenth;
            pace.observe(count);
        }
    }

    @Test
    void itFollowsTheRateAndIgnoresWhereTheCountBegan() {
        rise(0, 2);
        assertThat(pace.within(2, 7)).isEqualTo(7);
        rise(1000, 60);
        assertThat(pace.within(2, 7)).isBetween(19_800L, 20_000L);
        rise(-5000, 1);
        rise(10, 100);
        assertThat(pace.within(2, 7)).isBetween(199L, 202L);
    }
}
