package dev.esker.cli.internal;

import dev.esker.models.Cavity;
import dev.esker.models.Gia;
import dev.esker.models.Inclusions;
import dev.esker.models.Sinkers;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * The values of a {@code --solver} flag, for its help text and its parser. They come from the
 * smallest model of each kind, which is made only when they are asked for.
 */
abstract class PresetNames implements Iterable<String>, ITypeConverter<String> {
  abstract List<String> names();

  @Override
  public final Iterator<String> iterator() {
    return names().iterator();
  }

  /** Accepts either case, and an underscore for a hyphen. */
  @Override
  public final String convert(String text) {
    String name = text.toLowerCase(Locale.ROOT).replace('_', '-');
    if (!names().contains(name)) {
      throw new TypeConversionException("expected one of " + names() + " but was '" + text + "'");
    }
    return name;
  }

  static final class OfGia extends PresetNames {
    @Override
    List<String> names() {
      return Gia.level(0).presets();
    }
  }

  static final class OfSinkers extends PresetNames {
    @Override
    List<String> names() {
      return Sinkers.stokes(1, Inclusions.central(0.25), 1).presets();
    }
  }

  /** The cavity and convection have the same presets. */
  static final class OfFlows extends PresetNames {
    @Override
    List<String> names() {
      return Cavity.of(2, 1).presets();
    }
  }
}
