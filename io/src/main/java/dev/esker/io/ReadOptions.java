package dev.esker.io;

import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.reader.ReadSettings;
import java.util.Optional;
import java.util.OptionalInt;

/** Settles what a matrix file leaves open. It is immutable: each setting returns a new object. */
public final class ReadOptions {
  /** Which of a file's entries make the matrix, whatever symmetry the file declares. */
  public enum Triangles {
    /** The diagonal and the entries below it, which are mirrored. */
    LOWER,
    /** The diagonal and the entries above it, which are mirrored. */
    UPPER,
    /** All entries as they stand, with no mirroring. */
    BOTH
  }

  private static final ReadOptions STANDARD = new ReadOptions(ReadSettings.STANDARD);

  private final ReadSettings settings;

  private ReadOptions(ReadSettings settings) {
    this.settings = settings;
  }

  /** Follows the file, and refuses it if it is ambiguous. */
  public static ReadOptions standard() {
    return STANDARD;
  }

  /** Sets the number of the first row and column in triplets and Matrix Market coordinates. */
  public ReadOptions indexBase(int zeroOrOne) {
    if (zeroOrOne != 0 && zeroOrOne != 1) {
      throw new InvalidInputException("--index-base must be 0 or 1, not " + zeroOrOne);
    }
    return new ReadOptions(new ReadSettings(OptionalInt.of(zeroOrOne), settings.triangles()));
  }

  /** Sets the entries to use, in any format. A file declared skew-symmetric is mirrored as such. */
  public ReadOptions triangles(Triangles value) {
    ReadSettings.Triangles kept =
        switch (value) {
          case LOWER -> ReadSettings.Triangles.LOWER;
          case UPPER -> ReadSettings.Triangles.UPPER;
          case BOTH -> ReadSettings.Triangles.BOTH;
        };
    return new ReadOptions(new ReadSettings(settings.indexBase(), Optional.of(kept)));
  }

  ReadSettings settings() {
    return settings;
  }
}
