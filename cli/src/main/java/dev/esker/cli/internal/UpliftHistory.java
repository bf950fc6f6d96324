package dev.esker.cli.internal;

import dev.esker.Vector;
import dev.esker.models.Gia;
import dev.esker.models.GlacialCycle;
import dev.esker.solvers.SolveResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Runs a glacial cycle as a series, and records the surface. It stops at a step that does not
 * converge.
 */
final class UpliftHistory implements Series {
  /** Where the surface is recorded: the middle of the ice, its edge, and two places beyond. */
  static final List<Integer> KILOMETRES = List.of(0, 1000, 2000, 10_000);

  private final Gia model;
  private final GlacialCycle cycle;
  private final List<double[]> rows = new ArrayList<>(List.of(new double[KILOMETRES.size() + 2]));

  UpliftHistory(Gia model, GlacialCycle cycle) {
    this.model = model;
    this.cycle = cycle;
  }

  @Override
  public boolean hasNext() {
    return cycle.hasNext();
  }

  @Override
  public void next(Vector b, Vector x) {
    b.setAll(cycle.rightHandSide());
    x.setAll(cycle.guess());
  }

  @Override
  public boolean accept(SolveResult result, double[] solution) {
    if (result.converged()) {
      cycle.advance(solution);
      double[] surface = model.profile(solution);
      rows.add(
          DoubleStream.concat(
                  DoubleStream.of(cycle.years(), 2000 * cycle.ice()),
                  KILOMETRES.stream()
                      .mapToDouble(
                          place -> surface[place * (surface.length - 1) / KILOMETRES.getLast()]))
              .toArray());
    }
    return result.converged();
  }

  GlacialCycle cycle() {
    return cycle;
  }

  double[] years() {
    return column(0);
  }

  /** Returns the uplift in metres through time, at one of {@link #KILOMETRES}, counted from 0. */
  double[] uplift(int place) {
    return column(2 + place);
  }

  private double[] column(int index) {
    return rows.stream().mapToDouble(row -> row[index]).toArray();
  }

  String toCsv() {
    String heading =
        "years,iceMetres"
            + KILOMETRES.stream()
                .map(place -> ",upliftMetresAt" + place + "km")
                .collect(Collectors.joining());
    return rows.stream()
        .map(row -> Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",")))
        .collect(Collectors.joining("\n", heading + "\n", "\n"));
  }
}
