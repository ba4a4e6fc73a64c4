package dev.inturn.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.inturn.benchmarks.Measuring;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A Hazelcast member on loopback in a JVM of its own, which ends when its parent does. */
record MemberJvm(Process process, String address) {
  static MemberJvm start(String clusterName, List<MemberJvm> peers) throws IOException {
    List<String> flags =
        List.of("--sun-misc-unsafe-memory-access=allow", "-Dhazelcast.logging.type=none");
    List<String> arguments = new ArrayList<>(List.of(clusterName));
    peers.forEach(peer -> arguments.add(peer.address()));
    Process process = Measuring.newJvm(flags, MemberJvm.class, arguments).start();
    String address = process.inputReader(UTF_8).readLine();
    if (address == null) {
      throw new IOException("a member did not start");
    }
    return new MemberJvm(process, address);
  }

  public static void main(String[] args) throws IOException {
    Config config = new Config().setClusterName(args[0]);
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.local.localAddress", "127.0.0.1");
    config.setProperty("hazelcast.socket.bind.any", "false");
    JoinConfig join = config.getNetworkConfig().setPort(0).setPortAutoIncrement(false).getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).setMembers(List.of(args).subList(1, args.length));
    HazelcastInstance member = Hazelcast.newHazelcastInstance(config);
    System.out.println("127.0.0.1:" + member.getCluster().getLocalMember().getAddress().getPort());
    System.in.readAllBytes();
    Runtime.getRuntime().halt(0);
  }
}
