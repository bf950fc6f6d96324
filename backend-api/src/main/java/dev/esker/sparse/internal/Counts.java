package dev.esker.sparse.internal;

import dev.esker.error.InvalidInputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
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
    int[] numbers = new int[size];
    for (int i = 0; i < size; i++) {
      numbers[i] = i;
    }
    return numbers;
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
