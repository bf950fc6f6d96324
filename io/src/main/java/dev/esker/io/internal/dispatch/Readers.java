package dev.esker.io.internal.dispatch;

import dev.esker.error.CancelledException;
import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.Wording;
import dev.esker.io.internal.harwellboeing.HarwellBoeingHeader;
import dev.esker.io.internal.harwellboeing.HarwellBoeingReader;
import dev.esker.io.internal.matrixmarket.MatrixMarketHeader;
import dev.esker.io.internal.matrixmarket.MatrixMarketReader;
import dev.esker.io.internal.numpy.NpyArray;
import dev.esker.io.internal.numpy.NpyHeader;
import dev.esker.io.internal.numpy.NpyReader;
import dev.esker.io.internal.numpy.NpzArchive;
import dev.esker.io.internal.petsc.PetscReader;
import dev.esker.io.internal.reader.FormatReader;
import dev.esker.io.internal.stream.InputFile;
import dev.esker.io.internal.stream.TarInput;
import dev.esker.io.internal.suitesparse.CollectionReader;
import dev.esker.io.internal.table.TableLayout;
import dev.esker.io.internal.table.TableReader;
import dev.esker.io.internal.text.LineScanner;
import dev.esker.io.internal.text.TextInput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.zip.ZipException;

/** Picks the reader that a file's content calls for, and gives its failures their public types. */
public final class Readers {
  @FunctionalInterface
  public interface Request<T> {
    T from(FormatReader reader) throws IOException;
  }

  private Readers() {}

  public static <T> T read(Path file, Request<T> request) {
    CancelledException.throwIfInterrupted();
    try (var input = InputFile.open(file)) {
      try {
        T result = request.from(detect(input));
        input.verifyChecksum();
        return result;
      } catch (OutOfMemoryError e) {
        throw input.outOfMemory();
      }
    } catch (IOException e) {
      CancelledException.throwIfInterrupted();
      String cause =
          switch (e) {
            case EOFException _ -> "the gzip data is truncated";
            case ZipException _ -> "the gzip data is damaged (" + Wording.reason(e) + ")";
            default -> Wording.reason(e);
          };
      throw new InvalidInputException("cannot read " + Wording.name(file) + ": " + cause, e);
    }
  }

  private static FormatReader detect(InputFile input) throws IOException {
    if (TarInput.startsAt(input.head())) {
      return new CollectionReader(input, Readers::detectText);
    }
    if (NpzArchive.startsAt(input.head())) {
      return NpzArchive.open(input);
    }
    if (NpyHeader.startsAt(input.head())) {
      return new NpyReader(input, new NpyArray(input, NpyArray.Role.VALUES));
    }
    int indexBytes = PetscReader.indexBytes(input.head());
    return indexBytes > 0 ? new PetscReader(input, indexBytes) : detectText(input);
  }

  private static FormatReader detectText(InputFile input) throws IOException {
    var text = new TextInput(input);
    LineScanner line = text.scanner();
    if (!text.nextLine()) {
      throw input.error("the file is empty");
    }
    while (line.isComment()) {
      if (MatrixMarketHeader.isBanner(line.text())) {
        return new MatrixMarketReader(input, text);
      }
      line.skipLine();
      if (!text.nextLine()) {
        return new TableReader(input, text, TableLayout.read(input, text));
      }
    }
    // This comes first because a title may look like a number.
    if (HarwellBoeingHeader.startsAt(line)) {
      return new HarwellBoeingReader(input, text);
    }
    return new TableReader(input, text, TableLayout.read(input, text));
  }
}
