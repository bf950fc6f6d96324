package dev.esker.solvers.graph.internal;

import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Nested dissection (George, 1973): both sides first and their separator last. The pieces that are
 * left go by minimum degree with their halo, the separators around them (Pellegrini, Roman and
 * Amestoy, 2000), which lets the dissection stop early for a few per cent more fill.
 */
final class NestedDissection {
  private static final double SLACK = 0.05;

  /** Smaller leaves than this share of the graph save less work than their separators cost. */
  private static final int LEAVES = 200;

  private static final int LEAST_LEAF = 100;
  private static final int MOST_LEAF = 2000;
  private static final int STAR = 6;

  /** A smaller graph is bisected as it is, and a larger one by way of its {@link Stars}. */
  private static final int LEAST_CLUSTERED = 1500;

  /** Vertices of the whole graph, the graph among them, and where they go in the ordering. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Piece(Graph graph, int[] names, int at) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Leaf(int[] names, int at) {}

  private final Graph whole;
  private final int[] order;
  private final int largestLeaf;
  private final Queue<Piece> pieces = new ConcurrentLinkedQueue<>();
  private final Queue<Leaf> leaves = new ConcurrentLinkedQueue<>();

  private NestedDissection(Graph whole) {
    this.whole = whole;
    order = new int[whole.size];
    largestLeaf = Math.clamp(whole.size / LEAVES, LEAST_LEAF, MOST_LEAF);
  }

  static int[] order(Graph graph) {
    return new NestedDissection(graph).run();
  }

  private int[] run() {
    int[] all = Counts.upTo(whole.size);
    if (whole.size <= largestLeaf) {
      return MinimumDegree.order(whole);
    }
    pieces.add(new Piece(whole, all, 0));
    for (int depth = 0; !pieces.isEmpty(); depth++) {
      List<Piece> current = new ArrayList<>(pieces);
      pieces.clear();
      // The first separator decides most of the work, and a second thread would else be idle.
      int tries = depth == 0 ? 2 : 1;
      Parallel.run(current.size(), i -> dissect(current.get(i), tries));
    }
    List<Leaf> last = List.copyOf(leaves);
    Parallel.run(
        last.size(), () -> new int[whole.size], (scratch, i) -> orderLeaf(last.get(i), scratch));
    return order;
  }

  private void dissect(Piece piece, int tries) {
    Groups places = new Groups(separate(piece.graph, tries).place, 3);
    if (places.start()[1] == 0 || places.start()[1] == places.start()[2]) {
      leaves.add(new Leaf(piece.names, piece.at));
      return;
    }
    Parallel.run(3, place -> keep(piece, places, place));
  }

  private void keep(Piece piece, Groups places, int place) {
    int[] members = places.members(place);
    int[] names = Counts.pick(piece.names, members);
    int at = piece.at + places.start()[place];
    if (place == Separator.BETWEEN) {
      System.arraycopy(names, 0, order, at, names.length);
    } else if (names.length <= largestLeaf) {
      leaves.add(new Leaf(names, at));
    } else {
      pieces.add(new Piece(piece.graph.induced(members), names, at));
    }
  }

  private void orderLeaf(Leaf leaf, int[] scratch) {
    int[] local = MinimumDegree.order(whole.withHalo(leaf.names, scratch), leaf.names.length);
    System.arraycopy(Counts.pick(leaf.names, local), 0, order, leaf.at, local.length);
  }

  static Separator separate(Graph graph, int tries) {
    Separator[] found = new Separator[tries];
    Parallel.run(tries, attempt -> found[attempt] = new Separator(graph, bisect(graph, attempt)));
    return Collections.min(List.of(found), Comparator.comparingDouble(Separator::score));
  }

  /** The cut along the stars is ragged, which the separator's own refinement mends. */
  private static int[] bisect(Graph graph, int attempt) {
    var random = new SplittableRandom(attempt);
    if (graph.size < LEAST_CLUSTERED) {
      return Partitioner.bisect(graph, 0.5, SLACK, random).side;
    }
    Groups stars = Stars.cover(graph, STAR, attempt == 0 ? 0 : random.nextInt(graph.size));
    int[] sideOfStar = Partitioner.bisect(graph.contract(stars), 0.5, SLACK, random).side;
    return Counts.pick(sideOfStar, stars.groupOf());
  }
}
