package dev.inturn.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import com.hazelcast.instance.impl.Node;
import com.hazelcast.internal.server.tcp.ServerSocketRegistry;
import com.hazelcast.internal.server.tcp.TcpServer;
import com.hazelcast.spi.properties.ClusterProperty;
import dev.inturn.Jobs;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

final class EmbeddedTest {
  @Test
  void membersKeepToLoopbackAndEndWithTheCluster() throws Exception {
    try (Cluster cluster = Cluster.embedded(2)) {
      assertThat(Hazelcast.getAllHazelcastInstances()).hasSize(2);
      for (HazelcastInstance member : Hazelcast.getAllHazelcastInstances()) {
        Node node = ((HazelcastInstanceProxy) member).getOriginal().node;
        JoinConfig join = member.getConfig().getNetworkConfig().getJoin();
        assertThat(member.getCluster().getMembers()).hasSize(2);
        assertThat(node.getProperties().getBoolean(ClusterProperty.PHONE_HOME_ENABLED)).isFalse();
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
        assertThat(listeningAt(node).getAddress().getHostAddress()).isEqualTo("127.0.0.1");
      }
      assertThat(cluster.map(Jobs.atMost(4), List.of("a", "bb"), String::length).toList())
          .containsExactly(1, 2);
      assertThatThrownBy(
              () -> Cluster.of(Hazelcast.getAllHazelcastInstances().iterator().next(), " "))
          .hasMessage("executor must be a name, but is \" \"");
    }
    assertThat(Hazelcast.getAllHazelcastInstances()).isEmpty();
  }

  /** Asks the socket, since a member's address is only what it tells the others. */
  private static InetSocketAddress listeningAt(Node node) throws Exception {
    ServerSocketRegistry sockets = ((TcpServer) node.getServer()).getRegistry();
    assertThat(sockets).hasSize(1);
    return (InetSocketAddress) sockets.iterator().next().getChannel().getLocalAddress();
  }

  @Test
  void aClusterNeedsAMember() {
    assertThatThrownBy(() -> Cluster.embedded(0))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("members must be at least 1, but is 0");
  }
}
