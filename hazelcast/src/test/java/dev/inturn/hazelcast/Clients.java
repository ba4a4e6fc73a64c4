package dev.inturn.hazelcast;

import com.hazelcast.client.config.ClientConfig;
import java.util.List;

final class Clients {
  private Clients() {}

  /** Configures a client that contacts these addresses, and the members that they name, alone. */
  static ClientConfig config(String clusterName, List<String> addresses) {
    ClientConfig config = new ClientConfig().setClusterName(clusterName);
    config.getNetworkConfig().setAddresses(addresses).getAutoDetectionConfig().setEnabled(false);
    return config;
  }
}
