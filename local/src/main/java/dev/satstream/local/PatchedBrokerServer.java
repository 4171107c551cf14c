package dev.satstream.local;

import java.util.Optional;
import kafka.server.BrokerServer;
import kafka.server.SharedServer;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.network.ListenerName;
import org.apache.kafka.metadata.KRaftMetadataCache;

/**
 * Kafka's broker with a workaround for KAFKA-20734.
 *
 * <p>Kafka 4.4.0 takes a partition without a leader for a deleted one, and drops its transaction markers. The transaction
 * then stays open for good, and holds up every reader. On a single node all partitions lose their leader at each restart.
 */
final class PatchedBrokerServer extends BrokerServer {
    PatchedBrokerServer(SharedServer shared) {
        super(shared);
    }

    /** Its log lines are Kafka's, and stay hidden like the others. */
    @Override
    public String loggerName() {
        return BrokerServer.class.getName();
    }

    /** The broker makes its cache while it starts, so Scala's setter is the only place to exchange it. */
    @Override
    @SuppressWarnings("checkstyle:MethodName")
    public void metadataCache_$eq(KRaftMetadataCache unused) {
        super.metadataCache_$eq(
                new KRaftMetadataCache(
                        config().nodeId(), () -> raftManager().client().kraftVersion()) {
                    /** No node means that the markers wait for a leader. */
                    @Override
                    public Optional<Node> getPartitionLeaderEndpoint(
                            String topic, int partition, ListenerName listener) {
                        return super.getPartitionLeaderEndpoint(topic, partition, listener)
                                .or(() -> getLeaderAndIsr(topic, partition).map(exists -> Node.noNode()));
                    }
                });
    }
}
