/** Picking entries of a vector, by an index map or by a matrix. No part of the API. */
@NullMarked
package dev.esker.solvers.selection.internal;

import org.jspecify.annotations.NullMarked;
