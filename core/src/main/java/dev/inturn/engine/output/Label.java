package dev.inturn.engine.output;

import dev.inturn.engine.text.Channel;
import java.nio.charset.Charset;

/** The bytes of a tag or a separator, which can differ by channel. */
public interface Label {
  Label NONE = (channel, charset) -> new byte[0];

  byte[] on(Channel channel, Charset charset);
}
