package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.w3c.dom.NodeList;

final class TimelineIT {
  private static final String JOBS =
      " -j2 ::: 'await b; sleep 0.1' $'touch b; : \"</svg>&\\\\\\e\\xff\"; false'";
  private static final String LABEL = "touch b; : \"</svg>&\\\\x1b\\xff\"; false";

  @RegisterExtension final Shell shell = new Shell();

  @Test
  void theSvgIsWellFormedWhateverTheInputs() throws Exception {
    shell.run("inturn --timeline t.svg" + JOBS).isOneLine(1, "failed");
    NodeList titles =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(shell.directory.resolve("t.svg").toFile())
            .getElementsByTagName("title");
    assertThat(titles.getLength()).isEqualTo(2);
    assertThat(titles.item(1).getTextContent()).startsWith("2: " + LABEL + " (exit 1)");
  }

  @Test
  void theTraceHasARunAWaitAndADeliveryForEachJob() throws Exception {
    shell.run("inturn --timeline t.json" + JOBS).isOneLine(1, "failed");
    JsonNode trace = new ObjectMapper().readTree(shell.read("t.json"));
    List<JsonNode> events =
        trace
            .get("traceEvents")
            .valueStream()
            .filter(event -> !event.get("ph").asText().equals("M"))
            .toList();
    assertThat(events.stream().map(event -> event.get("ph").asText()))
        .containsExactly("X", "b", "e", "i", "X", "b", "e", "i");
    assertThat(events.get(4).get("name").asText()).isEqualTo(LABEL);
    assertThat(events.get(7).get("ts").asLong()).isGreaterThan(events.get(1).get("ts").asLong());
  }
}
