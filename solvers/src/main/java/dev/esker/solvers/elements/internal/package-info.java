/** Finds, from a matrix alone, the finite elements that it came from and their low-order space. */
@NullMarked
package dev.esker.solvers.elements.internal;

import org.jspecify.annotations.NullMarked;
