/** The Matrix Market format. */
@NullMarked
package dev.esker.io.internal.matrixmarket;

import org.jspecify.annotations.NullMarked;
