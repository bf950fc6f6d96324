package dev.esker.sparse.internal;

import dev.esker.error.InvalidInputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Size arithmetic that refuses what an {@code int} index cannot reach. */
public final class Counts {
  /** The longest array that a JVM allocates, a few short of 2^31 - 1. */
  public static final int MAX = Integer.MAX_VALUE - 8;

  private Counts() {}

  /** Returns the count as an int; {@code what} is the plural noun for the error message. */
  public static int checked(long count, String what) {
    if (count < 0) {
      throw new InvalidInputException("the number of " + what + " is negative: " + count);
    }
    if (count > MAX) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "too many %s: %,d is past the limit of %,d (32-bit indices)",
              what,
              count,
              MAX));
    }
    return (int) count;
  }

  /** Turns lengths, held from position 1 on, into start offsets, and returns the total. */
  public static int accumulate(int[] start) {
    long total = 0;
    for (int i = 1; i < start.length; i++) {
      total += start[i];
      start[i] = (int) total;
    }
    return checked(total, "entries");
  }

  /** Returns 0, 1, and so on, below {@code size}. */
  public static int[] upTo(int size) {
    return range(0, size);
  }

  /** Returns the numbers {@code [from, to)}. */
  public static int[] range(int from, int to) {
    int[] numbers = new int[to - from];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = from + i;
    }
    return numbers;
  }

  /** Tells whether there are numbers, and each is 1 more than the last. */
  public static boolean areConsecutive(int[] numbers) {
    int i = 1;
    while (i < numbers.length && numbers[i] == numbers[i - 1] + 1) {
      i++;
    }
    return i == numbers.length;
  }

  /** Returns the numbers below {@code size} that pass a test, in order. */
  public static int[] where(int size, IntPredicate test) {
    int[] found = new int[size];
    int count = 0;
    for (int i = 0; i != size; i++) {
      found[count] = i;
      count += test.test(i) ? 1 : 0;
    }
    return Arrays.copyOf(found, count);
  }

  /** Returns the members of a set in order, each plus an offset. */
  public static int[] list(BitSet set, int offset) {
    int[] members = new int[set.cardinality()];
    for (int i = 0, bit = -1; i < members.length; i++) {
      bit = set.nextSetBit(bit + 1);
      members[i] = offset + bit;
    }
    return members;
  }

  /** Returns the values at the given places. */
  public static int[] pick(int[] values, int[] places) {
    int[] picked = new int[places.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = values[places[i]];
    }
    return picked;
  }

  /** Returns the position of each of {@code size} items in {@code chosen}, or -1 if absent. */
  public static int[] positions(int[] chosen, int size, String what) {
    int[] position = new int[size];
    Arrays.fill(position, -1);
    for (int i = 0; i < chosen.length; i++) {
      int item = chosen[i];
      requireIndex(item, size, what);
      if (position[item] >= 0) {
        throw new InvalidInputException(what + " " + item + " is listed twice");
      }
      position[item] = i;
    }
    return position;
  }

  /** Checks that the groups hold each of {@code size} unknowns once; {@code what} names a group. */
  public static void requirePartition(List<IntStream> groups, int size, String what) {
    String member = "a " + what + "'s unknown";
    var taken = new BitSet(size);
    for (IntStream group : groups) {
      group.forEach(
          unknown -> {
            requireIndex(unknown, size, member);
            if (taken.get(unknown)) {
              throw new InvalidInputException(
                  "unknown " + unknown + " is listed twice in the " + what + "s");
            }
            taken.set(unknown);
          });
    }
    if (taken.nextClearBit(0) < size) {
      throw new InvalidInputException("unknown " + taken.nextClearBit(0) + " is in no " + what);
    }
  }

  public static void requireIndex(int index, int size, String what) {
    if (index < 0 || index >= size) {
      throw new InvalidInputException(
          what + " " + index + " is outside 0 to " + (size - 1) + " (counting from 0)");
    }
  }
}
