package dev.esker.cli.internal;

import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.AtomicFile;
import dev.esker.models.NodalFields;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;

/** Writes fields in VTK's legacy binary format, as structured points. */
final class VtkFile {
  private VtkFile() {}

  static void checkTarget(Path file) {
    if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".vtk")) {
      throw new InvalidInputException(file + ": a VTK file's name must end in .vtk");
    }
    AtomicFile.checkTarget(file);
  }

  static void write(Path file, NodalFields fields) {
    AtomicFile.write(
        file,
        stream -> {
          var out = new DataOutputStream(new BufferedOutputStream(stream));
          int points = fields.nodes(0) * fields.nodes(1) * fields.nodes(2);
          out.writeBytes(
              "# vtk DataFile Version 3.0\nEsker\nBINARY\nDATASET STRUCTURED_POINTS\nORIGIN 0 0 0\n");
          out.writeBytes(
              "DIMENSIONS "
                  + fields.nodes(0)
                  + " "
                  + fields.nodes(1)
                  + " "
                  + fields.nodes(2)
                  + "\n");
          double depth = fields.nodes(2) == 1 ? 1 : fields.spacing(2);
          out.writeBytes(
              "SPACING "
                  + fields.spacing(0)
                  + " "
                  + fields.spacing(1)
                  + " "
                  + depth
                  + "\nPOINT_DATA "
                  + points
                  + "\n");
          for (String name : fields.names()) {
            writeField(out, name, fields.values(name), points);
          }
          out.flush();
        });
  }

  private static void writeField(DataOutputStream out, String name, double[] values, int points)
      throws IOException {
    int components = values.length / points;
    out.writeBytes(
        components == 1
            ? "SCALARS " + name + " double 1\nLOOKUP_TABLE default\n"
            : "VECTORS " + name + " double\n");
    for (int point = 0; point < points; point++) {
      // A vector has three components, even in a plane.
      for (int i = 0; i < (components == 1 ? 1 : 3); i++) {
        out.writeDouble(i < components ? values[point * components + i] : 0);
      }
    }
    out.writeBytes("\n");
  }
}
