package dev.inturn.cli.progress;

import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jline.terminal.impl.ffm.FfmTerminalProvider;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;
import org.jline.utils.AttributedString;
import org.jline.utils.Curses;
import org.jline.utils.InfoCmp;
import org.jline.utils.InfoCmp.Capability;

/**
 * The terminal on standard error, and the only class that loads JLine. It opens no JLine terminal,
 * which would take over standard input and the signals.
 *
 * <p>A frame leaves the cursor at its own first cell. So one code erases it, however many lines a
 * resized window has wrapped it into.
 */
final class Screen {
  private static final int DEFAULT_COLUMNS = 80;

  private final TerminalProvider provider = new FfmTerminalProvider();
  private final Map<Capability, String> codes = new EnumMap<>(Capability.class);

  Screen(String type) {
    String known = InfoCmp.getDefaultInfoCmp(type);
    InfoCmp.parseInfoCmp(
        known == null ? InfoCmp.getDefaultInfoCmp("ansi") : known,
        new HashSet<>(),
        new EnumMap<>(Capability.class),
        codes);
  }

  /** One less than there are, since a full line wraps on some terminals. */
  int columns() {
    int columns = provider.systemStreamWidth(SystemStream.Error);
    return (columns > 0 ? columns : DEFAULT_COLUMNS) - 1;
  }

  String erase() {
    return "\r" + code(Capability.clr_eos);
  }

  /** Returns what draws the lines over the frame before, without a flicker. */
  String frame(List<String> lines, int columns) {
    StringJoiner frame = new StringJoiner(code(Capability.clr_eol) + "\r\n", "\r", "");
    for (String line : lines) {
      frame.add(new AttributedString(line).columnSubSequence(0, columns).toString());
    }
    return frame
        + code(Capability.clr_eos)
        + "\r"
        + code(Capability.cursor_up).repeat(lines.size() - 1);
  }

  private String code(Capability capability) {
    return Curses.tputs(codes.getOrDefault(capability, ""));
  }
}
