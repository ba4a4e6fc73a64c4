package dev.inturn.hazelcast;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Members that listen on 127.0.0.1 alone, and contact nothing but each other. */
final class Loopback {
  private static final String HOST = "127.0.0.1";

  private Loopback() {}

  /** Configures a member on a free port, which joins the given addresses or else stands alone. */
  static Config config(String clusterName, List<String> peers) {
    Config config = new Config().setClusterName(clusterName);
    // A property set here wins over a system property of the same name.
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.discovery.enabled", "false");
    config.setProperty("hazelcast.local.localAddress", HOST);
    config.setProperty("hazelcast.local.publicAddress", HOST);
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.socket.server.bind.any", "false");
    config.setProperty("hazelcast.socket.client.bind.any", "false");
    config.setProperty("hazelcast.wait.seconds.before.join", "0");
    NetworkConfig network = config.getNetworkConfig().setPort(0).setPortAutoIncrement(false);
    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).setMembers(peers);
    return config;
  }

  static String address(HazelcastInstance member) {
    return HOST + ":" + member.getCluster().getLocalMember().getAddress().getPort();
  }

  /** Starts a cluster of its own, or nothing. */
  static List<HazelcastInstance> start(int count) {
    String name = "inturn-" + UUID.randomUUID();
    List<HazelcastInstance> members = new ArrayList<>();
    try {
      while (members.size() < count) {
        List<String> peers = members.stream().map(Loopback::address).toList();
        members.add(Hazelcast.newHazelcastInstance(config(name, peers)));
      }
      return members;
    } catch (RuntimeException | Error e) {
      stop(members);
      throw e;
    }
  }

  /** Terminates the members: a graceful shutdown would only move data to those that go next. */
  static void stop(List<HazelcastInstance> members) {
    members.forEach(member -> member.getLifecycleService().terminate());
  }
}
