package dev.satstream.web;

import dev.satstream.core.StopSignal;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A service's health and its Prometheus metrics. Thread-safe. */
public final class Monitor {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final StopSignal stop;
    private final List<Runnable> refreshers = new CopyOnWriteArrayList<>();
    private volatile BooleanSupplier ready = () -> false;
    private volatile Runnable liveness = () -> {};

    /** One value of a metric that has labels, given as name, value, name, value. */
    public record Row(double value, List<String> labels) {
        public static Row of(double value, String... labels) {
            return new Row(value, List.of(labels));
        }
    }

    /** Readiness drops as soon as the signal is given. */
    public Monitor(String service, StopSignal stop) {
        this.stop = stop;
        new JvmMemoryMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
        gauges(
                "satstream.ready",
                "Whether the service is ready",
                () -> Stream.of(Row.of(isReady() ? 1 : 0, "component", service)));
    }

    /** Until this is called, the service is starting and not ready. */
    public void readyWhen(BooleanSupplier condition) {
        ready = condition;
    }

    /** The check throws if the service has stopped for good. Waiting for Kafka is no such failure. */
    public void liveWhile(Runnable check) {
        liveness = check;
    }

    boolean isReady() {
        return !stop.requested() && ready.getAsBoolean();
    }

    void checkLive() {
        liveness.run();
    }

    /** A count that the caller adds to. The labels are name, value, name, value. */
    public DoubleConsumer counter(String name, String help, String... labels) {
        return Counter.builder(name).description(help).tags(labels).register(registry)::increment;
    }

    /** A metric whose rows are asked for at each scrape, so that the rows of a forgotten run disappear. */
    public void gauges(String name, String help, Supplier<Stream<Row>> rows) {
        MultiGauge gauge = MultiGauge.builder(name).description(help).register(registry);
        refreshers.add(() -> gauge.register(
                rows.get()
                        .<MultiGauge.Row<?>>map(
                                row -> MultiGauge.Row.of(Tags.of(row.labels().toArray(String[]::new)), row.value()))
                        .toList(),
                true));
    }

    synchronized String scrape() {
        refreshers.forEach(Runnable::run);
        return registry.scrape();
    }
}
