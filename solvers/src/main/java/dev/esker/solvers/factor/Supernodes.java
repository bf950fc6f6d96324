package dev.esker.solvers.factor;

import dev.esker.error.InsufficientMemoryException;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.sparse.internal.Counts;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The pattern of a complete factor, as panels. Columns with equal or nearly equal rows form a
 * supernode (Ashcraft and Grimes, 1989), which is cut into panels that suit the cache. The memory
 * is known, and refused if it is not there, before anything of the factor's size is made.
 */
final class Supernodes {
  static final int WIDEST = 128;

  final int[] firstColumn;
  final int[][] rows;
  final Schedule schedule;
  final PanelSources sources;

  private final Analysis analysis;

  /** The first vertex of each supernode, followed by the number of vertices. */
  private final int[] firstVertex;

  private long values;

  /** Takes the number of triangles to be stored: 1 or 2. */
  Supernodes(Analysis analysis, int triangles) {
    this.analysis = analysis;
    firstVertex = amalgamate();
    IntStream.Builder starts = IntStream.builder().add(0);
    long indices = 0;
    for (int s = 0; s + 1 < firstVertex.length; s++) {
      int end = columnOf(s + 1);
      for (int from = columnOf(s), to; from < end; from = to) {
        to = from + Math.ceilDiv(end - from, Math.ceilDiv(end - from, WIDEST - 1));
        to += analysis.startsPair[to - 1] ? 1 : 0;
        long height = (long) end - from + below(firstVertex[s + 1] - 1);
        values += Counts.checked(height * (to - from), "entries in a panel of the factor");
        indices += height;
        starts.add(to);
      }
    }
    requireMemory(values * triangles * Double.BYTES + indices * Integer.BYTES);
    firstColumn = starts.build().toArray();
    rows = new int[firstColumn.length - 1][];
    findRows();
    sources = new PanelSources(firstColumn, rows);
    schedule = new Schedule(analysis.parentsOf(firstColumn));
  }

  /** Refuses a factor that the heap has no room for. */
  private void requireMemory(long bytes) {
    Runtime heap = Runtime.getRuntime();
    if (bytes > heap.maxMemory() - heap.totalMemory() + heap.freeMemory()
        && bytes < heap.maxMemory()) {
      System.gc();
    }
    long free = heap.maxMemory() - heap.totalMemory() + heap.freeMemory();
    if (bytes > free) {
      throw new InsufficientMemoryException(
          String.format(
              Locale.ROOT,
              "out of memory: the factor would need %,d bytes, but the Java heap has %,d left; raise -Xmx, or use an incomplete factor (-pc_type ildl or ilut)",
              bytes,
              free));
    }
  }

  private int columnOf(int supernode) {
    return analysis.vertexStart[firstVertex[supernode]];
  }

  /** Returns the number of rows below a vertex's own columns. */
  private int below(int v) {
    return analysis.tree.height()[v] - (analysis.vertexStart[v + 1] - analysis.vertexStart[v]);
  }

  /** Joins a vertex to its last child's supernode while the zeros that this stores are few. */
  private int[] amalgamate() {
    IntStream.Builder starts = IntStream.builder();
    int[] height = analysis.tree.height();
    double width = 0;
    double zeros = 0;
    for (int v = 0; v < height.length; v++) {
      int own = analysis.vertexStart[v + 1] - analysis.vertexStart[v];
      boolean joins = v > 0 && analysis.tree.parent()[v - 1] == v;
      if (joins && height[v] > below(v - 1)) {
        zeros += width * (height[v] - below(v - 1));
        double allowed = width + own <= 8 ? 0.5 : width + own <= 32 ? 0.15 : 0.02;
        joins = zeros <= allowed * (width + own) * (width / 2 + height[v]);
      }
      if (!joins) {
        starts.add(v);
        width = 0;
        zeros = 0;
      }
      width += own;
    }
    return starts.add(height.length).build().toArray();
  }

  /**
   * A supernode's rows are its own neighbours and its children's rows. The children are on top of
   * the stack.
   */
  private void findRows() {
    Graph graph = analysis.graph;
    int[] seenIn = new int[graph.size];
    int[] found = new int[graph.size];
    Deque<int[]> waiting = new ArrayDeque<>();
    for (int s = 0, panel = 0; s + 1 < firstVertex.length; s++) {
      int end = firstVertex[s + 1];
      int count = 0;
      for (int v = firstVertex[s]; v < end; v++) {
        int vertex = analysis.tree.order()[v];
        for (int k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) {
          count = note(analysis.tree.position()[graph.neighbours[k]], end, seenIn, found, count);
        }
      }
      while (!waiting.isEmpty() && waiting.peek()[0] < end) {
        for (int v : waiting.pop()) {
          count = note(v, end, seenIn, found, count);
        }
      }
      Arrays.sort(found, 0, count);
      if (count > 0) {
        waiting.push(Arrays.copyOf(found, count));
      }
      int[] all = columns(s, found, count);
      for (; firstColumn[panel] < columnOf(s + 1); panel++) {
        rows[panel] = Arrays.copyOfRange(all, firstColumn[panel + 1] - columnOf(s), all.length);
      }
    }
  }

  private static int note(int v, int end, int[] seenIn, int[] found, int count) {
    if (v < end || seenIn[v] == end) {
      return count;
    }
    seenIn[v] = end;
    found[count] = v;
    return count + 1;
  }

  /** Returns a supernode's own columns, and then those of the vertices below it. */
  private int[] columns(int supernode, int[] vertices, int count) {
    int own = columnOf(supernode + 1) - columnOf(supernode);
    int[] all = new int[own + below(firstVertex[supernode + 1] - 1)];
    Arrays.setAll(all, i -> columnOf(supernode) + i);
    for (int i = 0, at = own; i < count; i++) {
      for (int column = analysis.vertexStart[vertices[i]];
          column < analysis.vertexStart[vertices[i] + 1];
          column++) {
        all[at++] = column;
      }
    }
    return all;
  }
}
