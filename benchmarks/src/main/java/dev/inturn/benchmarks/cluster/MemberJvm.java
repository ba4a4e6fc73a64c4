package dev.inturn.benchmarks.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A Hazelcast member on loopback in a JVM of its own, which ends when its parent does. */
record MemberJvm(Process process, String address) {
  static MemberJvm start(String clusterName, List<MemberJvm> peers) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--sun-misc-unsafe-memory-access=allow");
    command.add("-Dhazelcast.logging.type=none");
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(MemberJvm.class.getName(), clusterName));
    peers.forEach(peer -> command.add(peer.address()));
    Process process = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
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
