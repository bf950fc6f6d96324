package dev.esker.solvers.graph.internal;

import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/**
 * Nested dissection (George, 1973): both sides first and their separator last, with small pieces by
 * minimum degree.
 */
final class NestedDissection {
  private static final int SMALL = 100;
  private static final double SLACK = 0.05;

  /** The first separators decide most of the work, so each is the best of several. */
  private static final int CAREFUL_DEPTH = 3;

  private static final int TRIES = 2;

  /** A graph, the names of its vertices, and the place in the ordering where they go. */
  private static final class Piece {
    final Graph graph;
    final int[] names;
    final int at;

    Piece(Graph graph, int[] names, int at) {
      this.graph = graph;
      this.names = names;
      this.at = at;
    }
  }

  private NestedDissection() {}

  static int[] order(Graph graph) {
    int[] order = new int[graph.size];
    List<Piece> pieces = List.of(new Piece(graph, IntStream.range(0, graph.size).toArray(), 0));
    for (int depth = 0; !pieces.isEmpty(); depth++) {
      List<Piece> current = pieces;
      int tries = depth < CAREFUL_DEPTH ? TRIES : 1;
      Queue<Piece> next = new ConcurrentLinkedQueue<>();
      Parallel.run(current.size(), i -> dissect(current.get(i), tries, order, next));
      pieces = List.copyOf(next);
    }
    return order;
  }

  private static void dissect(Piece piece, int tries, int[] order, Queue<Piece> next) {
    Graph graph = piece.graph;
    Groups places = graph.size <= SMALL ? null : new Groups(separate(graph, tries).place, 3);
    if (places == null || places.start()[1] == 0 || places.start()[1] == places.start()[2]) {
      int[] local = MinimumDegree.order(graph);
      for (int i = 0; i < local.length; i++) {
        order[piece.at + i] = piece.names[local[i]];
      }
      return;
    }
    for (int place = 0; place < 3; place++) {
      int[] members = places.members(place);
      int[] names = Arrays.stream(members).map(v -> piece.names[v]).toArray();
      int at = piece.at + places.start()[place];
      if (place == Separator.BETWEEN) {
        System.arraycopy(names, 0, order, at, names.length);
      } else {
        next.add(new Piece(graph.induced(members), names, at));
      }
    }
  }

  static Separator separate(Graph graph, int tries) {
    Separator[] found = new Separator[2 * tries];
    Parallel.run(
        tries,
        attempt -> {
          int[] side = Partitioner.bisect(graph, 0.5, SLACK, new SplittableRandom(attempt)).side;
          found[2 * attempt] = new Separator(graph, side, 0);
          found[2 * attempt + 1] = new Separator(graph, side, 1);
        });
    return Collections.min(List.of(found), Comparator.comparingDouble(Separator::score));
  }
}
