/** Work vectors, and picking a vector's entries by an index map or a matrix. No part of the API. */
@NullMarked
package dev.esker.solvers.vectors.internal;

import org.jspecify.annotations.NullMarked;
