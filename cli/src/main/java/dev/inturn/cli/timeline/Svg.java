package dev.inturn.cli.timeline;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Predicate;

/**
 * Draws a row per job, in input order. Many jobs share a fixed height: their rows then overlap, and
 * are drawn in layers so that slow and failed jobs stay in sight.
 */
final class Svg {
  private static final int WIDTH = 800;
  private static final int LEFT = 130;
  private static final int RIGHT = WIDTH - 25;
  private static final int TOP = 34;
  private static final int ROW = 16;
  private static final int TALLEST = 800;
  private static final int LABEL_CHARS = 17;
  private static final int MOST_TOOLTIPS = 2000;
  private static final String WAITING = "#d5dce4";
  private static final String RUNNING = "#2f6fb7";
  private static final String FAILED = "#d4552b";
  private static final String DELIVERED = "#1c1c1c";

  private final List<Bar> bars;
  private final Writer out;
  private final double row;
  private final boolean labelled;
  private final double bottom;
  private final long span;

  Svg(List<Bar> bars, Writer out) {
    this.bars = bars;
    this.out = out;
    this.row = Math.min(ROW, (double) TALLEST / Math.max(1, bars.size()));
    this.labelled = row >= 12;
    this.bottom = TOP + row * bars.size();
    this.span = Math.max(1000, bars.stream().mapToLong(Bar::delivered).max().orElse(0));
  }

  void write() throws IOException {
    String height = number(bottom + 28);
    out.write(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" + WIDTH + "\" height=\"" + height);
    out.write("\" viewBox=\"0 0 " + WIDTH + " " + height + "\" font-family=\"sans-serif\"");
    out.write(" font-size=\"11\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
    legend();
    timeAxis();
    labels();
    layer(WAITING, bar -> true, (bar, y) -> box(x(bar.end()), x(bar.delivered()), y, 0, ""));
    layer(RUNNING, bar -> !bar.ending().failed(), this::run);
    layer(DELIVERED, bar -> true, this::mark);
    layer(FAILED, bar -> bar.ending().failed(), this::run);
    out.write("</svg>\n");
  }

  private interface Shape {
    String of(Bar bar, double y);
  }

  private void layer(String colour, Predicate<Bar> shown, Shape shape) throws IOException {
    out.write("<g fill=\"" + colour + "\">\n");
    for (int i = 0; i < bars.size(); i++) {
      if (shown.test(bars.get(i))) {
        out.write(shape.of(bars.get(i), TOP + i * row));
      }
    }
    out.write("</g>\n");
  }

  private String run(Bar bar, double y) {
    String title =
        bar.sequence()
            + ": "
            + bar.label()
            + " ("
            + bar.ending().describe()
            + ") ran "
            + seconds(bar.end() - bar.start())
            + ", waited "
            + seconds(bar.delivered() - bar.end());
    boolean failed = bar.ending().failed();
    boolean explained = failed || bars.size() <= MOST_TOOLTIPS;
    return box(x(bar.start()), x(bar.end()), y, failed ? 3 : 1.5, explained ? title : "");
  }

  private String mark(Bar bar, double y) {
    double x = x(bar.delivered());
    return box(x, x + (labelled ? 2 : 1), y, 0, "");
  }

  /** A box is at least {@code least} wide and high. */
  private String box(double from, double to, double y, double least, String title) {
    double height = Math.max(Math.max(1, least), labelled ? row - 4 : row);
    return "<rect x=\""
        + number(from)
        + "\" y=\""
        + number(y + (labelled ? 2 : 0))
        + "\" width=\""
        + number(Math.max(least, to - from))
        + "\" height=\""
        + number(height)
        + (title.isEmpty() ? "\"/>\n" : "\"><title>" + escape(title) + "</title></rect>\n");
  }

  private void legend() throws IOException {
    List<String> colours = List.of(RUNNING, FAILED, WAITING, DELIVERED);
    List<String> names = List.of("running", "failed", "waiting for its turn", "delivered");
    int x = LEFT;
    for (int i = 0; i < names.size(); i++) {
      int width = colours.get(i).equals(DELIVERED) ? 2 : 14;
      out.write("<rect x=\"" + x + "\" y=\"10\" width=\"" + width + "\" height=\"12\"");
      out.write(" fill=\"" + colours.get(i) + "\"/>\n");
      text(x + width + 5, 20, "start", names.get(i));
      x += 45 + 6 * names.get(i).length();
    }
  }

  private void timeAxis() throws IOException {
    long step = roundStep(span / 8);
    for (long time = 0; time <= span; time += step) {
      out.write("<path d=\"M" + number(x(time)) + " " + TOP + "V" + number(bottom + 4));
      out.write("\" stroke=\"#e6e6e6\"/>\n");
      text(x(time), bottom + 17, "middle", seconds(time));
    }
  }

  private void labels() throws IOException {
    int step = labelled ? 1 : (int) roundStep(bars.size() / 16);
    for (int i = step - 1; i < bars.size(); i += step) {
      Bar bar = bars.get(i);
      String label = labelled ? bar.label() : "job " + bar.sequence();
      int extra = label.codePointCount(0, label.length()) - LABEL_CHARS;
      String end =
          extra <= 0 ? label : "…" + label.substring(label.offsetByCodePoints(0, extra + 1));
      text(LEFT - 8, TOP + (i + 0.5) * row + 4, "end", end);
    }
  }

  /** Returns the least of 1, 2, 5, 10, 20 and so on that is no smaller. */
  private static long roundStep(long least) {
    for (long power = 1; ; power *= 10) {
      for (int digit : new int[] {1, 2, 5}) {
        if (digit * power >= least) {
          return digit * power;
        }
      }
    }
  }

  private void text(double x, double y, String anchor, String text) throws IOException {
    out.write("<text x=\"" + number(x) + "\" y=\"" + number(y) + "\" text-anchor=\"" + anchor);
    out.write("\">" + escape(text) + "</text>\n");
  }

  private double x(long micros) {
    return LEFT + (double) micros / span * (RIGHT - LEFT);
  }

  private static String seconds(long micros) {
    return BigDecimal.valueOf(micros / 100, 4).stripTrailingZeros().toPlainString() + " s";
  }

  private static String number(double value) {
    return Double.toString(Math.round(value * 10) / 10.0);
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
